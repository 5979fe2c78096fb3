"""The units of heights and of densities, and how headers spell them."""

import math
import re
from dataclasses import dataclass

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import InputError
from poeverlein.files.profiles import cells
from poeverlein.medium.constants import DENSITY_PER_MHZ2

KM_PER = {"km": 1.0, "m": 1e-3, "cm": 1e-5}
M3_PER = {"m-3": 1.0, "cm-3": 1e6}
MHZ_PER = {"MHz": 1.0, "kHz": 1e-3, "Hz": 1e-6, "GHz": 1e3, "rad/s": 1e-6 / math.tau}

CHOICES = "heights: km or m; values: m-3, cm-3, MHz, kHz, Hz, rad/s, log-m-3 or log-cm-3"

_NO_POWER = r"(?![a-z])(?![^a-z0-9]{0,5}[23](?!\d))"
_SPELLINGS = {
    "cm-3": r"(?<![a-z])(cm[^a-z0-9]{0,5}3(?!\d)|cc(?![a-z])|cubic.centimet)",
    "m-3": r"(?<![a-z])(m[^a-z0-9]{0,5}3(?!\d)|cubic.met)",
    "MHz": r"(?<![a-z])(mhz|megahertz)",
    "kHz": r"(?<![a-z])(khz|kilohertz)",
    "GHz": r"(?<![a-z])ghz",
    "Hz": r"(?<![a-z])(hz|hertz)",
    "rad/s": r"(?<![a-z])rad(ians?)?[\W_]*(per[\W_])?s(ec(ond)?)?(?![a-z])",
    "km": r"(?<![a-z])(km(?![a-z])(?![^a-z0-9]{0,5}3(?!\d))|kilomet)",
    "m": rf"(?<![a-z])(m{_NO_POWER}|(?<!cubic.)met(er|re)s?(?![a-z]))",
    "cm": rf"(?<![a-z])(cm{_NO_POWER}|(?<!cubic.)centimet)",
}
_FOREIGN = re.compile(
    r"(?<![a-z])(k?ft|feet|n?mi|miles?|mm|earth.radii|h?pa|mbar|tecu|db|[km]rad[\W_]*s|"
    r"k?g\W{1,2}c?m\W*3|k?m(/s|\W?s\W*1)|c?m\W{1,3}2(?!\d)|c?m\W*3\W{1,2}s\W*1?)(?![a-z])|"
    r"(?<=[\[(])(k|ev|r_?e|%|deg[a-z_ ]*)(?=[\])])"
)
_POWER_OF_TEN = re.compile(
    r"(?<![\w.])(?:x\s*)?(?:10\s*(?:\^|\*\*)\s*\{?\+?|1(?:\.0*)?e\+?|10(?=\d))(-?\d{1,2})(?![\d.])"
)
_LOGARITHM = re.compile(
    r"(?<![a-z])(?:(ln|log_?e|natural.log)|log(?:arithm)?|lg)(?=ne?\b|ne_|den|[^a-z]|$)"
)
_DERIVED = re.compile(r"hz\W{0,3}2(?!\d)|square|thousand|million|(?<![a-z])log_?2(?!\d)")


@dataclass(frozen=True)
class Unit:
    """What a column's numbers stand for."""

    name: str
    factor: float = 1.0
    base: float | None = None
    """Of the logarithms, if the column holds such."""

    def __str__(self) -> str:
        return {None: "", 10: "log-", math.e: "ln-"}[self.base] + self.name

    def in_km(self, heights: Floats) -> Floats:
        """Heights in km."""
        return heights * self.factor * KM_PER[self.name]

    def in_m3(self, values: Floats) -> Floats:
        """Electron densities in m⁻³. Negative ones become zero."""
        with np.errstate(over="ignore"):
            values = (values.clip(0) if self.base is None else self.base**values) * self.factor
            if self.name in MHZ_PER:
                return DENSITY_PER_MHZ2 * (values * MHZ_PER[self.name]) ** 2
            return values * M3_PER[self.name]


def unit_in(text: str, of_height: bool) -> str | None:
    """The one unit of the wanted kind that a text names."""
    text = cells.plain(text).lower()
    found = [
        unit
        for unit, spelling in _SPELLINGS.items()
        if (unit in KM_PER) == of_height and re.search(spelling, text)
    ]
    return found[0] if len(found) == 1 else None


def foreign_unit_in(heading: str) -> str | None:
    """A unit that is not converted, or that belongs to another quantity."""
    match = _FOREIGN.search(cells.plain(heading).lower())
    return match[0] if match else None


def base_in(text: str) -> float | None:
    """The base of the logarithm that a text names. A bare "log" is decimal, as in the field."""
    match = _LOGARITHM.search(text.lower())
    return None if match is None else math.e if match[1] else 10


def factor_in(heading: str, label: str) -> float:
    """The power of ten in a heading such as "Ne (10^11 m-3)"."""
    heading = cells.plain(heading).lower()
    if _DERIVED.search(heading):
        raise InputError(f"{label} holds squares, powers or multiples; give the values themselves")
    heading = re.sub(r"(log|lg)[ _(]?10(?![\d^*])", "log ", heading)
    heading = re.sub(r"_(x?1e\d+)_?", r" \1 ", heading)
    match = _POWER_OF_TEN.search(heading)
    if match and int(match[1]) > 0:
        before = re.split(r"[\[(]", heading[: match.start()])[0]
        if not re.search(r"[x*×]\s*$", before):
            return float(10.0 ** int(match[1]))
    if match or re.search(r"(?<![\w.^-])10+(?![\w.:])|_x?1e-\d", heading):
        raise InputError(
            f"{label} is scaled, but not clearly which way; give the values themselves"
        )
    return 1.0


def scale_in(prose: str) -> str:
    """The power of ten before a density's unit, as in "densities are in 1e11 m-3"."""
    match = re.search(rf"({_POWER_OF_TEN.pattern})\W*(el\W*)?c?m\W*3", prose.lower())
    return match[1] if match else ""


def given_units(text: str | None) -> list[Unit]:
    """What `--units` says, in its order."""
    words = [word.strip() for word in (text or "").split(",") if word.strip()]
    names = [unit_in(word, False) or unit_in(word, True) or "" for word in words]
    if not all(names) or len({name in KM_PER for name in names}) != len(names):
        raise InputError(
            f"units is {text!r}; give one for each column, as in --units km,m-3 ({CHOICES})"
        )
    return [
        Unit(name, factor_in(word, f"the unit {word!r}"), base_in(word))
        for name, word in zip(names, words, strict=True)
    ]
