"""The methods by which a statement can be checked."""

from typing import Literal

Witness = Literal["construction", "numeric", "full wave", "formula"]
