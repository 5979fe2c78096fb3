"""What the name of a column says that it holds."""

import re

from poeverlein.files.profiles import cells
from poeverlein.files.profiles.units import foreign_unit_in, unit_in


def _word(alternatives: str) -> str:
    return rf"(?<![a-z])(?:{alternatives})(?![a-z])"


HEIGHT = r"height|hoehe|höhe|altura|hauteur|(?<![a-z])((gd)?alt|(h|zg?|ht|hgt)(?![a-z'+]))"
ANGULAR = r"omega|ω|angular|" + _word("w_?pe?")
ELECTRONS = (
    r"plasma|ele[ck]tron|(omega|ω)_?p|"
    r"(?<![a-z])(n_?e|(log|lg|ln)ne|nel|edp|e_?den|f_?(p|n|pe)|w_?pe?)(?![a-z+])"
)
VALUE = rf"{ELECTRONS}|dens|dichte|(?<![a-z])(n|freq[a-z]*)(?![a-z+])"

PEAK = r"^(?!.*\bne\b).*(" + _word("(f[ox]|[hn]m)_?(f[12]?|es?)|[hn]_?max|muf") + "|peak|critical)"
VIRTUAL = r"virtu[ae]l|apparent|scheinbar|group.(height|range|path)|(?<![a-z])h ?['′]|" + _word(
    "h_?(v|virt|prime)"
)
RADIUS = r"radi(us|al)|geocentr"
SLANT = _word("range|slant|distance")
IONS = _word("ions?|n_?i")
OTHER = (
    r"err|sigma|std|uncert|ratio(?![a-z])|neutral|temp|gyro|collis|content|scale.?height|"
    rf"{_word('dnel?|nn|mass|flag|quality|nmf2')}|^(o2?|n2|no|he|ar|[a-z]{{1,2}}2?\+)(?![a-z0-9])"
)

TIME = r"time|date|datum|zeit|epoch|" + _word(
    "utc?|s?lt|mlt|t|year|yr|yyyy|month|day|doy|hours?|hr|min|minute|sec|second|m?jd|unix"
)
INDEX = _word(
    "rec(ord|no)?|prof(ile)?|index|id|run|scan|sweep|case|event|orbit|beam(id)?|station|site|leg"
)
PLACE = _word("(g|gd|geo)?(lat(itude)?|lon(g|gitude)?)|azm|elm|azimuth|elevation")

_NAMED, _NAMED_ELECTRONS = 2, 6
"""Added to the one point for a fitting unit: a name outweighs a unit, and "Ne" outweighs both."""

_MOMENT = re.compile(
    r"((utc?|lt|t|h|hour|day|doy)[ _=]*)?\d[-\d:./ T+_]*(z|h|[ap]m)?[ _]*(utc?|lt)?", re.I
)


def says(name: str, pattern: str) -> bool:
    """Whether a name, in any case or in CamelCase, has one of these words."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", cells.plain(name[:300])).lower()
    return bool(re.search(pattern, words))


def is_moment(name: str) -> bool:
    """Whether a text is just a time or a number, as over a column of a wide table."""
    return bool(_MOMENT.fullmatch(name))


def is_other(heading: str) -> bool:
    """Whether the heading is that of something other than a true height or an electron density."""
    others = PEAK, VIRTUAL, RADIUS, IONS, OTHER
    return bool(foreign_unit_in(heading)) or any(says(heading, other) for other in others)


def likelihood(heading: str, of_height: bool) -> int:
    """How surely this is the height, or the value: 0 for not at all."""
    if not heading or is_other(heading):
        return 0
    fitting, opposite = (bool(unit_in(heading, kind)) for kind in (of_height, not of_height))
    if opposite and not fitting:
        return 0
    if of_height:
        return fitting + _NAMED * says(heading, HEIGHT)
    return fitting + max(_NAMED_ELECTRONS * says(heading, ELECTRONS), _NAMED * says(heading, VALUE))


def name_a_profile(headings: list[str]) -> bool:
    """Whether one heading is a height's and another a value's."""
    heights, values = (
        [i for i, heading in enumerate(headings) if likelihood(heading, of_height)]
        for of_height in (True, False)
    )
    return bool(heights and values and heights != values)
