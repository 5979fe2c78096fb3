"""How the text of options becomes values, or is refused."""

import math
import re
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import InputError, warn
from poeverlein.medium.setup import MODES, Mode
from poeverlein.rays.drawings import SLOPE_RULES, Drawing, HandDrawing

DECIMALS = 12
"""Rounding to this many makes 0.1 + 0.2 in a range the 0.3 that was meant."""

_LARGEST_ROUNDED = 1e6
"""Larger numbers have no such decimals to lose."""

_END_TOLERANCE = 1e-9
"""A range includes an end that it misses by this share of a step."""

Word = TypeVar("Word", bound=str)


def choice(flag: str, text: str, choices: Sequence[Word]) -> Word:
    """One of the choices, in whatever case it was typed."""
    for candidate in choices:
        if candidate.lower() == text.lower():
            return candidate
    raise InputError(f"{flag} is {text!r}; give {', '.join(choices[:-1])} or {choices[-1]}")


def one_or_both(flag: str, text: str, pair: Sequence[Word]) -> tuple[Word, ...]:
    """The one of the pair that is named, or both."""
    chosen = choice(flag, text, [*map(str, pair), "both"])
    return tuple(word for word in pair if chosen in (word, "both"))


def modes(text: str) -> tuple[Mode, ...]:
    """The modes that `--mode` names."""
    return one_or_both("--mode", text, MODES)


def one_mode(text: str) -> Mode:
    """The mode of a command that draws only one."""
    return choice("--mode", text, MODES)


def numbers(flag: str, text: str, most: int) -> list[float]:
    """A number, a list with commas, or a range START:STOP:STEP that includes its end."""
    found: list[float] = []
    for item in text.split(","):
        values = fixed_numbers(
            flag, item, "a number, a list like 0,5,10 or a range like 0:60:0.5", 1, 3, between=":"
        )
        start, stop, step = values if len(values) == 3 else (values[0], values[0], 1.0)
        steps = (stop - start) / step if step else -1.0
        if steps < 0:
            raise InputError(f"{flag} {item} never reaches its end; give a step toward it")
        if steps + len(found) >= most:
            raise InputError(
                f"{flag} {text:.40} has over {most} values; give fewer, or a larger step"
            )
        sweep = start + step * np.arange(math.floor(steps + _END_TOLERANCE) + 1)
        if len(values) == 3 and abs(sweep).max() < _LARGEST_ROUNDED:
            sweep = sweep.round(DECIMALS)
        found += sweep.tolist()
    return found


def fixed_numbers(flag: str, text: str, form: str, *counts: int, between: str = ",") -> list[float]:
    """Finite numbers, as many as one of `counts`. A refusal asks for `form`."""
    try:
        values = [float(part) for part in text.split(between)]
    except ValueError:
        values = []
    if len(values) not in counts or not all(map(math.isfinite, values)):
        raise InputError(f"{flag} is {text!r:.40}; give {form}")
    return values


def degrees(flag: str, text: str, most: int) -> Floats:
    """Like `numbers`, with a warning if a list looks like one angle with a decimal comma."""
    values = numbers(flag, text, most)
    if pair := re.fullmatch(r"(\d+),(\d+)", text.strip()):
        whole, rest = pair.groups()
        if len(rest) == 1 or rest.startswith("0") or values[1] < values[0]:
            warn(
                f"{flag} {whole},{rest} is two angles, {values[0]:g} and {values[1]:g}; "
                f"for one, write {whole}.{rest}"
            )
    return np.array(values)


def height_range(text: str | None) -> tuple[float | None, float | None] | None:
    """The ends of `--heights LOW:HIGH`, with None for one that is left out."""
    if text is None:
        return None
    try:
        low, high = (float(end) if end.strip() else None for end in text.split(":"))
    except ValueError:
        raise InputError(
            f"--heights is {text!r:.40}; give LOW:HIGH in km, like 90:600, 90: or :600"
        ) from None
    return low, high


def drawing(text: str, curve_count: int | None = None, slope_rule: str | None = None) -> Drawing:
    """The drawing, with the settings of a hand drawing."""
    if choice("--drawing", text, ("fine", "1948")) == "1948":
        rule = choice("--slope-rule", slope_rule or HandDrawing.slope_rule, SLOPE_RULES)
        return HandDrawing(HandDrawing.curves if curve_count is None else curve_count, rule)
    if curve_count is not None or slope_rule is not None:
        raise InputError(
            "--curve-count and --slope-rule shape the hand drawing; add --drawing 1948"
        )
    return "fine"


def not_both(first: str, a: object, second: str, b: object) -> None:
    """Refuse two options that say the same thing."""
    if a is not None and b is not None:
        raise InputError(f"{first} and {second} are both given; give one of them")
