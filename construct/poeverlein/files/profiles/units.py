"""The grammar of units. A unit is understood entirely or not at all.

    unit = [log] [power of ten] spelling

A unit stands in brackets, and is then all that they hold between commas. Or it stands bare, and is
then a whole run of symbols: the unit of "heating_W_m3" is "W m3", which is no spelling.
"""

import math
import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import InputError
from poeverlein.files.profiles import words
from poeverlein.medium.constants import DENSITY_PER_MHZ2
from poeverlein.medium.earth import EARTH_RADIUS_KM

KM_PER = {"km": 1.0, "m": 1e-3, "cm": 1e-5}
M3_PER = {"m-3": 1.0, "cm-3": 1e6}
MHZ_PER = {"MHz": 1.0, "kHz": 1e-3, "Hz": 1e-6, "GHz": 1e3, "rad/s": 1e-6 / math.tau}
PER_SECOND = {
    "1/s": 1,
    "rad/s": 1,
    "1/ms": 1e3,
    "1/µs": 1e6,
    "Hz": 1,
    "kHz": 1e3,
    "MHz": 1e6,
    "GHz": 1e9,
}

CHOICES = "heights: km or m; values: m-3, cm-3, MHz, kHz, Hz, rad/s, log-m-3 or log-cm-3"

_PER = r"(?:1? ?/ ?|per[ -]?)"
_COUNT = (
    r"(?:(?:el(?:s|ec|ectrons?)?|e-?|ne?|#|no|number|"
    rf"particles?|counts?|ions?|1(?:\.0)?)[ .*·]*)?{_PER}?"
)
_METRE = r"m(?:et(?:er|re|ro)[sn]?)?"
_CUBED = r"[^a-z0-9]{0,5}3"
_SPELLINGS = {
    "cm-3": rf"{_COUNT}(?:c(?:enti)?{_METRE}{_CUBED}|cubic.c(?:enti)?{_METRE}|ccm?)",
    "m-3": rf"{_COUNT}(?:{_METRE}{_CUBED}|cubic.{_METRE})",
    "MHz": r"mhz|megahertz",
    "kHz": r"khz|kilohertz",
    "GHz": r"ghz|gigahertz",
    "Hz": r"hz|hertz",
    "rad/s": r"rad(?:ians?)?\W*(?:per )?s(?:ec|econd)?(?:\W*1)?",
    "1/s": rf"(?:collisions? ?)?{_PER}s(?:ec|econd)?|s(?:ec)?\W*1|(?:1|nu) s",
    "1/ms": rf"{_PER}(?:ms|millisecond)|ms\W*1",
    "1/µs": rf"{_PER}(?:[uμ]s|microsecond)|[uμ]s\W*1",
    "km": rf"(?:gp)?k(?:ilo)?{_METRE}",
    "m": rf"(?:gp)?{_METRE}",
    "cm": rf"c(?:enti)?{_METRE}",
}
_FOREIGN = (
    r"k?ft|feet|n?mi|miles?|mm|earth.radii|h?pa|mbar|tecu|db|[km]rad|[kmμ]?g|[km]?w|j|ergs?|k?ev|"
    r"sr|[mμn]?s|sec|(?:/|per )(?:min|h|hour|day)|(?:1/|per )k?m|"
    r"mol|photons?|ph|squared?|thousands?|millions?|"
    r"log ?2|(?<=[\[(])(?:k|r ?e|%|nt|deg[a-z ]*)(?=[\])])"
)
_SYMBOL = rf"(?:{'|'.join(_SPELLINGS.values())}|{_FOREIGN})(?:[-^*]{{0,3}}\d(?!\d))?(?![a-z])"
_RUN = re.compile(rf"(?:(?<![a-z\d])|(?=/)){_SYMBOL}(?:(?:[ /*·.(]| per )*{_SYMBOL})*")
_BRACKETS = re.compile(r"[\[(]((?:[^][()]|\([^()]*\))*)[\])]")
_ASIDE = re.compile(
    r"[()]|^((units?:?|of|in|x|times|geo[a-z]+) |[ *×·-])+|[ .*×]+$|"
    r" (above .*|over .*|a?\.?m?\.?s\.?l\.?|agl|geo[a-z]+|wgs.?84)$"
)
"""What a bracket may hold beside the unit, as in "(in km above sea level)"."""

_LOGARITHM = re.compile(
    r"(?<![a-z])(?:(ln|log ?e|natural.log)|log(?:arithm(?:ic)?)?|lg)(?! ?2(?!\d))"
    r"(?=ne?\b|den|[^a-z]|$)(?:[ (]?10(?![\d^*]))?[ (-]*"
)
"""A bare "log" is decimal, as in the field."""
_POWER_OF_TEN = re.compile(
    r"(?<![\w.])(?:[x×] ?)?(?:10 ?(?:\^|\*\*) ?\+?|1(?:\.0*)?e\+?)(\d{1,2})(?![\d.])|"
    # A raised exponent that has been pasted as plain text, as in "(1011 m-3)".
    rf"(?:(?<=[\[(])|[x×] ?)10(1\d|[2-9])(?=[) ]*{_SYMBOL})"
)
_BARE_POWER = rf"(?<![\w.])10(1\d|[2-9]) ?(?={_SYMBOL})"
"""The same outside brackets, as in "Ne 1011 m-3", where it may as well be the number of a run."""
_UNCLEAR_SCALE = re.compile(r"(?<![\w.^-])[x×]?(?:10+(?![\w.:-])|1(?:\.0*)?e-\d|10e\d)")
_LABEL = re.compile(
    rf"{words.whole(words.KEY)}[ =#:.]*\d+(?![\w^*.])|"
    r"(?<![\w^*.-])\d+ (?:utc?|s?lt|h)\b"
)
"""A number that tells records apart, as in "day 100" or "10 UT"."""


class Wording(NamedTuple):
    """A heading, taken apart."""

    name: str
    """Its words, without the unit."""
    written: str
    """The unit, whether it is understood or not."""
    units: frozenset[str]
    """Those that are understood. A sentence may have several."""
    factor: float
    """0 if there is a scale, but not clearly which."""
    base: float | None
    bare_power: int = 0
    """An exponent that the heading may or may not mean: the 11 of "Ne 1011 m-3"."""

    def unit_among(self, known: set[str]) -> str:
        """The one unit that is of this kind."""
        fitting = known & self.units
        return fitting.pop() if len(fitting) == 1 else ""


class Unit(NamedTuple):
    """What a column's numbers stand for."""

    name: str
    factor: float = 1.0
    base: float | None = None
    """Of the logarithms, if the column holds such."""
    is_geopotential: bool = False

    def __str__(self) -> str:
        return {None: "", 10: "log-", math.e: "ln-"}[self.base] + self.name

    def unscaled(self, numbers: Floats) -> Floats:
        """The numbers in the plain unit."""
        with np.errstate(over="ignore"):
            return (self.base**numbers if self.base else numbers) * self.factor

    def in_km(self, heights: Floats) -> Floats:
        """True heights in km. No geopotential height reaches the Earth's radius."""
        km = self.unscaled(heights) * KM_PER[self.name]
        if self.is_geopotential:
            km *= EARTH_RADIUS_KM / (EARTH_RADIUS_KM - km).clip(1)
        return km

    def in_m3(self, values: Floats) -> Floats:
        """Electron densities in m⁻³. Negative ones become zero."""
        values = self.unscaled(values).clip(0, 1e100)
        if self.name in MHZ_PER:
            return DENSITY_PER_MHZ2 * (values * MHZ_PER[self.name]) ** 2
        return values * M3_PER[self.name]


@lru_cache(maxsize=8192)
def parse(heading: str) -> Wording:
    """Find the logarithm, the scale and the unit in a heading."""
    text = _LABEL.sub(" ", words.spaced(heading))
    base = None
    if logarithm := _LOGARITHM.search(text):
        base = math.e if logarithm[1] else 10
        text = _LOGARITHM.sub(" ", text)

    powers = {int(raised or pasted) for raised, pasted in _POWER_OF_TEN.findall(text)}
    # "Ne * 1e5" is as likely to mean that the values have been multiplied.
    is_unclear = len(powers) > 1 or re.match(r"[^\[(]*[^\[(0*][*×] ?1[0e.]", text)
    text = _POWER_OF_TEN.sub(" ", text)
    factor = 0 if is_unclear or _UNCLEAR_SCALE.search(text) else 10.0 ** sum(powers)

    parts = re.split("[,;]", ",".join(_BRACKETS.findall(text)))
    written = [part for part in parts if _RUN.search(f"({part})")] or _RUN.findall(text)
    units = {
        unit
        for part in written
        for unit, spelling in _SPELLINGS.items()
        if re.fullmatch(spelling, _ASIDE.sub("", part))
    }
    if words.says(heading, words.ANGULAR):  # "Hz" may then mean either
        units = {"rad/s"} if units & {"rad/s", "1/s"} else units - set(MHZ_PER)
    name, bare = _RUN.sub(" ", text), re.search(_BARE_POWER, text)
    power = int(bare[1]) if bare else 0
    return Wording(name, ", ".join(written).strip(), frozenset(units), factor, base, power)


def given(text: str | None) -> list[Unit]:
    """What `--units` says, in its order."""
    wordings = [parse(f"({word})") for word in re.findall(r"[^,\s][^,]*", text or "")]
    units = [Unit(w.unit_among({*KM_PER, *M3_PER, *MHZ_PER}), w.factor, w.base) for w in wordings]
    if len({unit.name in KM_PER for unit in units if unit.name and unit.factor}) != len(units):
        raise InputError(
            f"units is {text!r}; give one for each column, as in --units km,m-3 ({CHOICES})"
        )
    return units
