"""How surely a heading names a height, an electron density or a collision frequency."""

import re
from functools import lru_cache

from poeverlein.arrays import array_dataclass
from poeverlein.files.profiles import units, words
from poeverlein.files.profiles.words import says

# The scores of a heading. A fitting unit adds one to a name's, unless other words put the name
# in doubt, as in "sodium density".
UNIT_ALONE = 1
"""A fitting unit under an unknown name, which may be any gas's: too little to be read unasked."""
NAMELESS = 2
"""A fitting unit, and no word that could be another quantity's name."""
LIKELY = 4
IN_FOREIGN_UNIT = 6
"""The right column in a unit that is not read is refused, and not passed over for a worse one."""
SURE = 8

_NO_PROFILE = {
    words.PEAK: "describes a layer's peak, and a series of peaks is no profile; give density "
    "against height, or make a layer of one peak with --layer chapman:MHZ,PEAK_KM,SCALE_KM",
    words.VIRTUAL: "holds virtual heights, so this is an ionogram's trace and no profile; invert "
    "it to true heights first, as POLAN or ARTIST do",
    words.RADIUS: "holds distances from the Earth's centre; subtract the Earth's radius, to give "
    "true heights",
}
_OTHERS = "|".join([*_NO_PROFILE, words.IONS, words.OTHER, words.COLLISIONS])
_IONS_ALONE = words.without(words.IONS, f"{words.ERRORS}|{words.OTHER}|{words.NE}")
_ELECTRONS_ALONE = f"{words.NE}|{words.without(words.ELECTRONS, f'{words.IONS}|{words.PEAK}')}"


@array_dataclass
class Quantity:
    """What a column may hold."""

    noun: str
    units: set[str]
    sure: str
    """The words that name it."""
    likely: str
    """The words that name it, and other things too."""
    unlike: str
    """The words that make it something else."""

    def unit_in(self, heading: str) -> str:
        """The one unit of a heading that fits."""
        return units.parse(heading).unit_among(self.units)

    def is_denied_by(self, heading: str) -> bool:
        """Whether a heading names something else. Words beside "Ne (m-3)" are only its label."""
        is_ne = self is DENSITY and self.unit_in(heading) and says(heading, _ELECTRONS_ALONE)
        return says(heading, words.ERRORS if is_ne else f"{words.ERRORS}|{self.unlike}")

    def qualifiers(self, heading: str) -> tuple[str, ...]:
        """The words of a heading that may make it something else, for all that we know."""
        known = words.whole(f"{self.sure}|{self.likely}|{words.FILLER}")
        return tuple(re.findall(f"{words.LETTER}+", re.sub(known, "", units.parse(heading).name)))

    @lru_cache(maxsize=16384)  # noqa: B019, as the three quantities live for ever anyway
    def likelihood(self, heading: str) -> int:
        """How much speaks for a heading's being this quantity's: 0 for nothing."""
        wording, unit = units.parse(heading), self.unit_in(heading)
        if unit in units.M3_PER and says(heading, _IONS_ALONE):
            return NAMELESS  # a plasma has as many ions as electrons
        if (wording.units and not unit) or self.is_denied_by(heading):
            return 0
        if says(heading, self.sure):
            return SURE + 1 if unit else IN_FOREIGN_UNIT if wording.written else SURE
        if says(heading, self.likely):
            return LIKELY + 1 if unit and not self.qualifiers(heading) else LIKELY
        if not unit:
            return 0
        # Whatever is in km may well be the height. Much that is in m-3 is no electron density.
        return UNIT_ALONE if self is not HEIGHT and self.qualifiers(heading) else NAMELESS

    def among(self, headings: list[str]) -> list[int]:
        """The indices of the headings that may be this quantity's."""
        return [i for i, heading in enumerate(headings) if self.likelihood(heading)]


HEIGHT = Quantity("height", set(units.KM_PER), words.HEIGHT, "lev(el)?s?", _OTHERS)
DENSITY = Quantity(
    "electron density", {*units.M3_PER, *units.MHZ_PER}, words.ELECTRONS, words.DENSITY, _OTHERS
)
COLLISION_RATE = Quantity(
    "collision frequency",
    set(units.PER_SECOND),
    words.COLLISIONS,
    "freq(uency)?|rate|v|f",
    r"plasma|critical|gyro[a-z]*|cross.section|ioni[sz]ation|production|loss|heating|"
    r"^(?!.*electron).*\bions?|(nu|ν) ?in?",
)


def why_no_profile(heading: str) -> str:
    """What to say of a column that is often mistaken for a profile's."""
    return next((cause for name, cause in _NO_PROFILE.items() if says(heading, name)), "")


def is_quantity(heading: str) -> bool:
    """Whether this may be the height or the density."""
    return bool(HEIGHT.likelihood(heading) or DENSITY.likelihood(heading))


def is_other(heading: str) -> bool:
    """Whether this is known to be neither."""
    wording = units.parse(heading)
    return bool(wording.written and not wording.units) or DENSITY.is_denied_by(heading)


def name_a_profile(headings: list[str]) -> bool:
    """Whether one heading is a height's and another a density's."""
    heights, values = HEIGHT.among(headings), DENSITY.among(headings)
    return bool(heights and values and heights != values)
