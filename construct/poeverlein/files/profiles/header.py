"""Find the line that names a table's columns, and the line of units under it."""

import re

from poeverlein.files.profiles import cells, names

SEARCHED_LINES = 60

_UNIT = re.compile(
    r"\W*(1/|el?/|per )?\W*((10\W*|1e)\d+\W*)?((log|lg)(10)?\W*)?"
    r"(k?m|c?m\W*3|cc|[mkg]?hz|rad/s|k|%|deg(rees?)?\W?[_ ]?(n|e|north|east)?|°\s*[ne]|"
    r"s|ut|tecu|k?m/s|nt|ev|db|)\W*",
    re.I,
)


def find(above: list[str], delimiter: str, rows: list[list[str]]) -> tuple[int | None, list[str]]:
    """The index of the nearest line above some rows that names their columns, and the names."""
    count = len(rows[0])
    fallback: tuple[int | None, list[str]] = None, [""] * count
    units = [""] * count
    for index in reversed(range(len(above))[-SEARCHED_LINES:]):
        line = above[index]
        found = _names_in(line, delimiter, count) or _too_few_names(line, delimiter, rows)
        if not found or not any(re.search(r"[^\W\d]", name) for name in found):
            continue
        over_data = [name for name, cell in zip(found, rows[-1], strict=False) if cell]
        if any(map(cells.is_number, over_data)) and not _is_wide(found):
            continue
        is_units = _are_units(found)
        pairs = zip(found, units + [""] * len(found), strict=False)
        found = [f"{name} {_bracketed(unit)}".strip() for name, unit in pairs]
        if not is_units and (names.name_a_profile(found) or _is_wide(found)):
            return index, found
        is_nearest = fallback[0] is None or (fallback[1] == units and not is_units)
        if is_nearest and (_names_a_quantity(found) or not cells.COMMENT.match(line)):
            fallback = index, found
        if is_units:
            units = found
    return fallback


def is_header(found: list[str]) -> bool:
    """Whether these are surely the names of columns, and not the words of a title."""
    return any(names.is_quantity(name) or names.is_other(name) for name in found)


def _names_a_quantity(found: list[str]) -> bool:
    """A comment has to, to be taken for a header."""
    return any(names.is_quantity(name) or names.says(name, names.PEAK_SYMBOL) for name in found)


def _bracketed(unit: str) -> str:
    return f"({unit})" if unit[:1] not in "[(" else unit


def _are_units(found: list[str]) -> bool:
    """Most of the words are units, and none of the rest names a height or a density."""
    rest = [name for name in found if not _UNIT.fullmatch(name)]
    is_named = any(
        names.says(name, f"{names.HEIGHT}|{names.VALUE}") and len(name) > 1 for name in rest
    )
    return not rest or (2 * len(rest) < sum(map(bool, found)) and not is_named)


def _is_wide(found: list[str]) -> bool:
    """A height or a time, and then times or heights where the names would be."""
    first = names.likelihood(found[0], True) or names.says(found[0], names.TIME)
    return bool(first) and sum(map(names.is_moment, found[1:])) >= max(2, len(found) / 2)


def _ways(line: str, delimiter: str) -> list[list[str]]:
    """How a line may part into names. Headers are often delimited otherwise than their data."""
    line = cells.COMMENT.sub("", line, 1) if cells.COMMENT.match(line) else line
    line = re.sub(r"^\s*(columns?|units?|fields?)\s*[:=]", "", line, flags=re.I)
    joined: list[str] = []
    for word in re.findall(r"[\[(][^\])]{0,80}[\])]|[^\s\[(]+", line):
        is_unit = word[0] in "[(/" or re.fullmatch(r"in|k?m|[mk]?hz|c?m\W*3|rad/s", word, re.I)
        joined[-1:] = [f"{joined[-1]} {word}"] if joined and is_unit else [*joined[-1:], word]
    return [
        *(cells.split(line, d) for d in (delimiter, ",", ";", "\t") if d != " "),
        re.split(r"\s{2,}", line.strip()),
        [part.strip() for part in re.split(r"(?<=[\])])\s+", line.strip())],
        joined,
        re.findall(r"(?:deg\w*\.?|°) [NE]\b|\S+", line) if '"' not in line else [],
        cells.split(line, " "),
    ]


def _names_in(line: str, delimiter: str, count: int) -> list[str] | None:
    """A line as `count` names."""
    ways = _ways(line, delimiter)
    for found in ways:
        while len(found) > count and not found[-1]:
            found.pop()
        if len(found) == count:
            return found
    if len(ways[-1]) == count - 1 and line.startswith('"'):  # R leaves its row names unnamed
        return ["", *ways[-1]]
    # Columns that are empty in most rows are still named in the header.
    return ways[0] if delimiter != " " and len(ways[0]) > count else None


def _too_few_names(line: str, delimiter: str, rows: list[list[str]]) -> list[str] | None:
    """A header that leaves columns unnamed, if it is plain which those are."""
    ways = [way for way in _ways(line, delimiter) if 1 < len(way) < len(rows[0])]
    found = next(filter(names.name_a_profile, ways), None)
    if found is None:
        return None
    unnamed = [""] * (len(rows[0]) - len(found))
    counts_rows = [row[0] for row in rows[:2]] in (["0", "1"], ["1", "2"])
    has_date_and_time = names.says(found[0], names.TIME) and ":" in rows[0][1]
    if len(unnamed) == 1 and (has_date_and_time or (counts_rows and cells.is_number(rows[0][-1]))):
        return unnamed + found
    ends_in_flags = not any(map(cells.is_number, rows[0][len(found) :]))
    begins_with_heights = names.likelihood(found[0], True) and rows[0][0] != rows[-1][0]
    return found + unnamed if ends_in_flags or begins_with_heights else None
