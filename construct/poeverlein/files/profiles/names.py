"""What the name of a column says that it holds."""

import re
from functools import lru_cache

from poeverlein.files.profiles import cells
from poeverlein.files.profiles.units import foreign_unit_in, unit_in


def _word(alternatives: str) -> str:
    letter = r"[^\W\d_]"
    return f"(?<!{letter})(?:{alternatives})(?!{letter})"


HEIGHT = r"height|hoehe|höhe|altura|hauteur|(?<![a-z])((gd)?alt|(h|zg?|ht|hgt)(?![a-z'+]))"
ANGULAR = r"omega|ω|angular|" + _word("w_?pe?")
ELECTRONS = (
    r"plasma|ele[ck]tron|(omega|ω)_?p|"
    r"(?<![a-z])(n_?e|(log|lg|ln)ne|nel|edp|e_?den|f_?(p|n|pe)|w_?pe?)(?![a-z+])"
)
VALUE = rf"{ELECTRONS}|dens|dichte|(?<![a-z])(n|freq[a-z]*)(?![a-z+])"

PEAK_SYMBOL = _word("(f[ox]|[hn]m)_?(f[12]?|es?)|[hn]_?max|muf")
PEAK = rf"^(?!.*{_word('ne')}).*({PEAK_SYMBOL}|peak|critical)"
VIRTUAL = r"virtu[ae]l|apparent|scheinbar|group.(height|range|path)|" + _word(
    "h_?(v|virt|prime)|h ?['′][ef]?s?"
)
RADIUS = r"radi(us|al)|geocentr"
SLANT = _word("range|slant|distance")
IONS = _word("ions?|n_?i")
_SPECIES = r"^(o2?|n2|no|he|ar|[a-z]{1,2}2?\+)(?![a-z0-9])"
_ERRORS = r"err|sigma|std|uncert|" + _word("d[ _]?nel?|delta|flag|quality")
OTHER = (
    rf"{_SPECIES}|{_ERRORS}|ratio(?![a-z])|neutral|temp|gyro|collis|content|scale.?height|veloc|"
    r"drift|energy|pressure|" + _word("nn|t[ein]|mass|flux|nmf2")
)

TIME = r"time|date|datum|zeit|epoch|" + _word(
    "utc?|s?lt|mlt|t|year|yr|yyyy|month|day|doy|hours?|hr|min|minute|sec|second|m?jd|unix"
)
INDEX = _word(
    "rec(ord|no)?|prof(ile)?|index|id|run|scan|sweep|case|event|orbit|beam(id)?|station|site|leg"
)
PLACE = _word("(g|gd|geo)?(lat(itude)?|lon(g|gitude)?)|azm|elm|azimuth|elevation")
KEY = f"{TIME}|{INDEX}|{PLACE}"
"""What tells one record from another."""

_NAMED, _NAMED_ELECTRONS = 2, 6
"""Added to the one point for a fitting unit: a name outweighs a unit, and "Ne" outweighs both."""

_MOMENT = re.compile(
    r"((utc?|lt|t|hour|day|doy)[ _=]*)?\d[-\d:./ T+_]*(z|h|[ap]m)?[ _]*(utc?|lt)?|"
    r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(uary|ruary|ch|il|e|y|ust|t?ember|ober)?",
    re.I,
)


@lru_cache(maxsize=4096)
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


@lru_cache(maxsize=4096)
def likelihood(heading: str, of_height: bool) -> int:
    """How surely this is the height, or the value: 0 for not at all."""
    if not heading or is_moment(heading) or is_other(heading):
        return 0
    fitting, opposite = (bool(unit_in(heading, kind)) for kind in (of_height, not of_height))
    if opposite and not fitting:
        return 0
    if of_height:
        return fitting + _NAMED * says(heading, HEIGHT)
    return fitting + max(_NAMED_ELECTRONS * says(heading, ELECTRONS), _NAMED * says(heading, VALUE))


def is_quantity(heading: str) -> bool:
    """Whether this may be the height or the value."""
    return bool(likelihood(heading, True) or likelihood(heading, False))


def stem(heading: str) -> str:
    """Without the numbers that count columns, as in Ne_06UT; those of m-3, log10 and 1e11 stay."""
    kept = r"([\[(][^\])]*[\])]|m\W*3|log10|1e\d+|10\^\d+)"
    return re.sub(rf"{kept}|\d+", lambda match: match[1] or "", heading[:300])


def name_a_profile(headings: list[str]) -> bool:
    """Whether one heading is a height's and another a value's."""
    heights, values = (
        [i for i, heading in enumerate(headings) if likelihood(heading, of_height)]
        for of_height in (True, False)
    )
    return bool(heights and values and heights != values)
