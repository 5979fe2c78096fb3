"""Work out from a table's header which columns hold the profile, and in which units."""

import re
from dataclasses import dataclass

from poeverlein.errors import InputError
from poeverlein.files.profiles import cells
from poeverlein.files.profiles.rows import HEIGHT_UNITS, warn

_UNITS = {
    "cm-3": r"(?<![a-z])(cm[^a-z0-9]{0,5}3(?!\d)|cc(?![a-z])|cubic.centimet)",
    "m-3": r"(?<![a-z])(m[^a-z0-9]{0,5}3(?!\d)|cubic.met)",
    "MHz": r"(?<![a-z])mhz",
    "kHz": r"(?<![a-z])khz",
    "Hz": r"(?<![a-z])hz",
    "km": r"(?<![a-z])(km(?![a-z])(?![^a-z0-9]{0,5}3(?!\d))|kilomet)",
    "m": r"(?<![a-z])(m(?![a-z])(?![^a-z0-9]{0,5}[23](?!\d))|met(er|re)s?(?![a-z]))",
}
_HEIGHT = r"height|hoehe|höhe|altura|hauteur|(?<![a-z])(gd)?alt|(?<![a-z])(h|z|ht|hgt)(?![a-z'])"
_ELECTRONS = r"plasma|ele[ck]tron|(?<![a-z])(n_?e|edp|f_?(p|n|pe))(?![a-z+])"
_VALUE = rf"{_ELECTRONS}|dens|dichte|(?<![a-z])(n|freq[a-z]*)(?![a-z+])"
_DERIVED = r"(?<![a-z])(log|lg|ln)(10)?(?![a-z])|hz\W{0,3}2|square|thousand|million"
_ASIDE = (
    r"radi(us|al)|geocentr|err|sigma|std|uncert|ratio(?![a-z])|virtual|neutral|temp|gyro|"
    r"collis|(?<![a-z])(dne|"
    r"ions?|ni|nn)(?![a-z])"
)
_FACTOR = re.compile(
    r"(?<![\w.])(?:x\s*)?(?:10\s*(?:\^|\*\*)\s*\{?\+?|1(?:\.0)?e\+?|10(?=\d))(-?\d{1,2})(?![\d.])"
)
UNIT_HINT = "--units km,m-3 (heights: km or m; values: m-3, cm-3, MHz, kHz or Hz)"


@dataclass(frozen=True)
class Column:
    """One of the two columns that are read."""

    index: int
    name: str
    unit: str
    factor: float = 1.0


def unit_in(text: str, of_height: bool) -> str | None:
    """The one unit of the wanted kind that a text names."""
    text = cells.plain(text).lower()
    found = [
        u
        for u, form in _UNITS.items()
        if (u in HEIGHT_UNITS) == of_height and re.search(form, text)
    ]
    return found[0] if len(found) == 1 else None


def candidates(names: list[str], of_height: bool) -> list[int]:
    """The columns that could hold the heights, or the values; the likeliest kind only."""
    words = [re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name).lower() for name in names]
    usable = [i for i, name in enumerate(words) if not re.search(_ASIDE, name)]
    named = [i for i in usable if re.search(_HEIGHT if of_height else _VALUE, words[i])]
    with_unit = [i for i in usable if unit_in(names[i], of_height)]
    if not of_height:
        named = [i for i in named if not unit_in(names[i], True)]
        named = [i for i in named if re.search(_ELECTRONS, words[i])] or named
    return [i for i in named if i in with_unit] or named or with_unit


def names_in(line: str, delimiter: str, count: int) -> list[str] | None:
    """A line as `count` names. Headers are often delimited otherwise than their data."""
    line = cells.COMMENT.sub("", line, 1) if cells.COMMENT.match(line) else line
    line = re.sub(r"^\s*(columns?|units?|fields?)\s*[:=]", "", line[:5000], flags=re.I)
    joined: list[str] = []
    for word in re.findall(r"[\[(][^\])]*[\])]|[^\s\[(]+", line):
        is_unit = word[0] in "[(/" or re.fullmatch(r"in|k?m|[mk]?hz|c?m\W*3", word, re.I)
        joined[-1:] = [f"{joined[-1]} {word}"] if joined and is_unit else [*joined[-1:], word]
    ways = [
        *(cells.split(line, d) for d in (delimiter, ",", ";", "\t") if d != " "),
        re.split(r"\s{2,}", line.strip()),
        [part.strip() for part in re.split(r"(?<=[\])])\s+", line.strip())],
        joined,
        cells.split(line, " "),
    ]
    for names in ways:
        while len(names) > count and not names[-1]:
            names.pop()
        if len(names) == count:
            return names
    if len(ways[-1]) == count - 1 and line.startswith('"'):  # R leaves its row names unnamed
        return ["", *ways[-1]]
    # Columns that are empty in most rows are still named in the header.
    return ways[0] if delimiter != " " and len(ways[0]) > count else None


def choose(
    names: list[str], remarks: list[str], columns: str | None, units: str | None
) -> tuple[Column, Column]:
    """The height column and the value column. The user's word goes before the header's."""
    given = _given_units(units)
    indices = _given_columns(columns, names) if columns else _found_columns(names, given)
    chosen = []
    for index, of_height in zip(indices, (True, False), strict=True):
        name = names[index]
        label = f"column {index + 1}" + (f" ({name[:40]!r})" if name else "")
        stated = unit_in(name, of_height) or _remarked_unit(remarks, of_height)
        unit = next((u for u in given if (u in HEIGHT_UNITS) == of_height), stated)
        if unit is None:
            raise InputError(f"the header gives no unit for {label}; say it with {UNIT_HINT}")
        if stated not in (None, unit):
            warn(f"the header gives {label} in {stated}; reading it as {unit}, as asked")
        if re.search(_DERIVED, name.lower()):
            raise InputError(
                f"{label} holds logarithms, squares or multiples; give the values themselves"
            )
        chosen.append(Column(index, label, unit, _factor(name, label)))
    return chosen[0], chosen[1]


def _factor(name: str, label: str) -> float:
    """The power of ten in a header such as "Ne (10^11 m-3)"."""
    match = _FACTOR.search(name.lower())
    if (
        match
        and int(match[1]) > 0
        and not re.search(r"[x*×]\s*$", re.split(r"[\[(]", name[: match.start()])[0])
    ):
        return float(10.0 ** int(match[1]))
    if match or re.search(r"(?<![\w.^-])10+(?![\w.])", name):
        raise InputError(
            f"{label} is scaled, but not clearly which way; give the values themselves"
        )
    return 1.0


def _remarked_unit(remarks: list[str], of_height: bool) -> str | None:
    """A unit from a comment such as "heights in km, densities in cm-3"."""
    subject = _HEIGHT if of_height else _VALUE
    about = rf"\bunits?\b|({subject})[a-z ]{{0,20}}(\bin\b|[\[(])"
    return unit_in(" ; ".join(r for r in remarks if re.search(about, r[:300].lower())), of_height)


def _given_units(units: str | None) -> list[str]:
    words = [word.strip() for word in (units or "").split(",") if word.strip()]
    found = [unit_in(word, False) or unit_in(word, True) or "" for word in words]
    if not all(found) or len({unit in HEIGHT_UNITS for unit in found}) != len(found):
        raise InputError(f"units is {units!r}; give one for each column, as in {UNIT_HINT}")
    return found


def _given_columns(columns: str, names: list[str]) -> tuple[int, int]:
    words = [word.strip().lower() for word in columns.split(",")]
    lowered = [name.lower() for name in names]
    found = []
    for word in words:
        matches = [i for i, name in enumerate(lowered) if name == word or word == str(i + 1)]
        found.append(matches or [i for i, name in enumerate(lowered) if name.startswith(word)])
    if len(words) != 2 or any(len(matches) != 1 for matches in found) or found[0] == found[1]:
        raise InputError(
            f"columns is {columns!r}; give the height's column and then the value's, by name or "
            f"by number from 1 to {len(names)}, as in --columns 1,2"
        )
    return found[0][0], found[1][0]


def _found_columns(names: list[str], units: list[str]) -> tuple[int, int]:
    heights, values = candidates(names, True), candidates(names, False)
    if len({unit_in(names[i], False) for i in values} - {None}) == len(values):
        values = values[:1]  # the same profile in several units
    if len({unit_in(names[i], True) for i in heights} - {None}) == len(heights):
        heights = heights[:1]
    if (
        len(names) == 2
        and len(heights) + len(values) == 1
        and not re.search(_ASIDE, " ".join(names).lower())
    ):
        heights, values = heights or [1 - values[0]], values or [1 - heights[0]]
    if len(heights) == len(values) == 1 and heights != values:
        return heights[0], values[0]
    if len(names) == 2 and len(units) == 2:
        return (0, 1) if units[0] in HEIGHT_UNITS else (1, 0)
    if any(names):
        listed = ", ".join(f"{i} {name[:24]!r}" for i, name in enumerate(names[:12], 1))
        raise InputError(
            f"the columns ({listed}) do not name just one true height and one electron density; "
            "choose them by number with --columns HEIGHT,DENSITY"
        )
    raise InputError(
        "no header says which one column is the height and which the density; say it with "
        f"--columns HEIGHT,DENSITY (by number) and {UNIT_HINT}"
    )
