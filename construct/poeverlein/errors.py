"""How the toolkit refuses and warns."""

import inspect
import math
import numbers
import traceback
import warnings
from collections.abc import Collection
from typing import TypeVar

Choice = TypeVar("Choice")


class InputError(ValueError):
    """Input that cannot be used. The message is one line, with the value and the remedy."""


class TracingError(RuntimeError):
    """A ray or a wave could not be followed to the accuracy promised, so no result is given."""


class PoeverleinWarning(UserWarning):
    """A result stands, but rests on something that the user should know."""


class FlatEarthWarning(PoeverleinWarning):
    """A result is that of a flat Earth, and differs on a sphere."""


def warn(message: str | Warning, category: type[Warning] = PoeverleinWarning) -> None:
    """Issue a warning that points at the user's own line, however deep in the package it arose."""
    ours = [
        level
        for level, (frame, _) in enumerate(traceback.walk_stack(inspect.currentframe()), start=1)
        if frame.f_globals.get("__name__", "").startswith("poeverlein.")
    ]
    warnings.warn(message, category, stacklevel=max(ours) + 1)


def one_of(name: str, value: object, choices: Collection[Choice]) -> Choice:
    """Return the choice that `value` is, or refuse it and list them."""
    for choice in choices:
        if choice == value:
            return choice
    *others, last = map(repr, choices)
    raise InputError(f"{name} is {value!r:.40}; give {', '.join(others)} or {last}")


def number(name: str, value: object, low: float, high: float, unit: str = "") -> float:
    """Return `value` as a float, or refuse it unless it lies from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} is {value!r}; give a number")
    if not (math.isfinite(value) and low <= float(value) <= high):
        raise InputError(
            f"{name} is {float(value):.10g}; give a value from {low:g} to {high:g} {unit}".rstrip()
        )
    return float(value)


def check_field(frozen: object, name: str, low: float, high: float, unit: str) -> None:
    """The same for a field of a frozen dataclass, which becomes a float."""
    vars(frozen)[name] = number(name, getattr(frozen, name), low, high, unit)


def whole_number(name: str, value: object, low: int, high: int) -> int:
    """Return `value` as an int, or refuse it unless it is a whole number from `low` to `high`."""
    if isinstance(value, numbers.Integral) and low <= int(value) <= high:
        return int(value)
    raise InputError(f"{name} is {value!r}; give a whole number from {low} to {high}")
