"""Options that several commands share, and how their text becomes values."""

import math
import re
import warnings
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from typer import Option

from poeverlein.arrays import Floats
from poeverlein.errors import InputError, PoeverleinWarning
from poeverlein.files.profiles.trimming import HeightRange
from poeverlein.medium.index import MODES, Mode
from poeverlein.rays import launch
from poeverlein.rays.drawings import SLOPE_RULES, Drawing, HandDrawing

ModeText = Annotated[
    str | None, Option("--mode", metavar="O|X|both", help="The wave.  [default: both]")
]
OneMode = Annotated[str, Option("--mode", metavar="O|X", help="The wave.")]
Incidence = Annotated[
    str | None,
    Option(
        "--incidence",
        metavar="DEG",
        help="From the vertical: 24.1, 0,5,10 or 0:60:0.5.  [default: 0]",
    ),
]
Elevation = Annotated[
    str | None,
    Option("--elevation", metavar="DEG", help="From the horizon, in place of --incidence."),
]
Azimuth = Annotated[
    float, Option("--azimuth", metavar="DEG", help="Clockwise from magnetic north.")
]
Bearing = Annotated[
    float,
    Option(
        "--azimuth", metavar="DEG", help="The receiver's bearing, clockwise from magnetic north."
    ),
]
MethodText = Annotated[
    str,
    Option("--method", metavar="construction|numeric", help="Draw the rays, or integrate them."),
]
DrawingText = Annotated[
    str,
    Option("--drawing", metavar="fine|1948", help="Right to centimetres, or as done by hand."),
]
CurveCount = Annotated[
    int | None,
    Option("--curve-count", metavar="N", help="Curves in the 1948 drawing.  [default: 10]"),
]
SlopeRuleText = Annotated[
    str | None,
    Option(
        "--slope-rule",
        metavar="RULE",
        help="In the 1948 drawing: mid-layer (default) or averaged-ends.",
    ),
]
Curves = Annotated[
    Path | None,
    Option(
        "--curves", metavar="FILE", help="Construct on this family, from `digitize` or `curves`."
    ),
]
Format = Annotated[
    str, Option("--format", metavar="table|json|csv", help="How to print the result.")
]
Plot = Annotated[
    Path | None, Option("--plot", metavar="FILE", help="Draw a figure: .png, .svg or .pdf.")
]
PathFile = Annotated[
    Path | None,
    Option(
        "--path", metavar="FILE", help="Write each ray's points and polarisation: .csv or .json."
    ),
]
Record = Annotated[
    int | None, Option("--record", metavar="N", help="Which record of the file, from 1.")
]
Columns = Annotated[
    str | None,
    Option("--columns", metavar="H,N", help="The height and density columns, by number or name."),
]
Units = Annotated[
    str | None,
    Option(
        "--units",
        metavar="H,N",
        help="Their units: km or m, then m-3, cm-3, MHz, kHz, Hz, rad/s, log-m-3 or log-cm-3.",
    ),
]
Heights = Annotated[
    str | None,
    Option(
        "--heights",
        metavar="LOW:HIGH",
        help="Keep only these km of the table: 90:600, 90: or :600.",
    ),
]
Place = Annotated[
    str | None,
    Option(
        "--place",
        metavar="LAT,LON",
        help="48.1,11.6 or 33.9S,18.4E or JN58td. Takes the field from IGRF; needs --date.",
    ),
]
Date = Annotated[
    str | None,
    Option("--date", metavar="DATE", help="1948-05-14T12:00, in UT; a bare date means 12:00."),
]
SolarFlux = Annotated[
    float | None,
    Option(
        "--f107", metavar="SFU", help="At a place, take the profile from IRI for this solar flux."
    ),
]
Levels = Annotated[
    str | None,
    Option(
        "--levels", metavar="X,X,...", help="X for each curve, outermost first: a list or a range."
    ),
]


def choice(option: str, text: str, choices: tuple[str, ...]) -> str:
    """One of the choices, in whatever case it was typed."""
    for candidate in choices:
        if candidate.lower() == text.lower():
            return candidate
    raise InputError(f"{option} is {text!r}; give {', '.join(choices[:-1])} or {choices[-1]}")


def modes(text: str | None) -> tuple[Mode, ...]:
    """The modes that `--mode` names."""
    chosen = choice("--mode", "both" if text is None else text, (*MODES, "both"))
    return tuple(mode for mode in MODES if chosen in (mode, "both"))


def one_mode(text: str) -> Mode:
    """The mode of a command that draws only one."""
    return modes(choice("--mode", text, MODES))[0]


def numbers(option: str, text: str, most: int) -> Floats:
    """A number, a list with commas, or a range START:STOP:STEP that includes its end."""
    parts: list[NDArray[Any]] = []
    for item in text.split(","):
        values = fixed_numbers(
            option, item, ":", (1, 3), "a number, a list like 0,5,10 or a range like 0:60:0.5"
        )
        start, stop, step = values if len(values) == 3 else (values[0], values[0], 1.0)
        steps = (stop - start) / step if step else -1.0
        if steps < 0:
            raise InputError(f"{option} {item} never reaches its end; give a step toward it")
        if steps + sum(len(part) for part in parts) >= most:
            raise InputError(
                f"{option} {text:.40} has over {most} values; give fewer, or a larger step"
            )
        sweep = start + step * np.arange(math.floor(steps + 1e-9) + 1)
        parts.append(np.round(sweep, 12) if len(values) == 3 and abs(sweep).max() < 1e6 else sweep)
    return np.concatenate(parts)


def fixed_numbers(
    option: str, text: str, between: str, counts: tuple[int, ...], form: str
) -> list[float]:
    """Finite numbers, as many as one of `counts`."""
    try:
        values = [float(part) for part in text.split(between)]
    except ValueError:
        values = []
    if len(values) not in counts or not all(map(math.isfinite, values)):
        raise InputError(f"{option} is {text!r:.40}; give {form}")
    return values


def heights(text: str | None) -> HeightRange | None:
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


def caution(message: str) -> None:
    """Warn of a likely slip, which keeps its meaning."""
    warnings.warn(message, PoeverleinWarning, stacklevel=2)


def not_both(first: str, a: object, second: str, b: object) -> None:
    """Refuse two options that say the same thing."""
    if a is not None and b is not None:
        raise InputError(f"{first} and {second} are both given; give one of them")


def angles(incidence: str | None, elevation: str | None, most: int, default: str = "0") -> Floats:
    """The angles of incidence that `--incidence` or `--elevation` asks for."""
    not_both("--incidence", incidence, "--elevation", elevation)
    if elevation is None:
        return launch.check_incidences(
            _degrees("--incidence", default if incidence is None else incidence, most)
        )
    raised = _degrees("--elevation", elevation, most)
    for wrong in raised[(raised <= 0) | (raised > 90)][:1]:
        raise InputError(f"--elevation is {wrong:g}; give an angle above 0 and up to 90")
    return launch.check_incidences(np.round(90 - raised, 12))


def _degrees(option: str, text: str, most: int) -> Floats:
    """Like `numbers`, with a word for a list that looks like one angle with a decimal comma."""
    values = numbers(option, text, most)
    if pair := re.fullmatch(r"(\d+),(\d+)", text.strip()):
        whole, rest = pair.groups()
        if len(rest) == 1 or rest.startswith("0") or values[1] < values[0]:
            caution(
                f"{option} {whole},{rest} is two angles, {values[0]:g} and {values[1]:g}; "
                f"for one, write {whole}.{rest}"
            )
    return values


def drawing(text: str, curve_count: int | None, slope_rule: str | None) -> Drawing:
    """The drawing, with the settings of a hand drawing."""
    if choice("--drawing", text, ("fine", "1948")) == "fine":
        if curve_count is not None or slope_rule is not None:
            raise InputError(
                "--curve-count and --slope-rule shape the hand drawing; add --drawing 1948"
            )
        return "fine"
    usual = HandDrawing()
    rule = choice("--slope-rule", slope_rule or usual.slope_rule, SLOPE_RULES)
    count = usual.curves if curve_count is None else curve_count
    return HandDrawing(count, next(r for r in SLOPE_RULES if r == rule))
