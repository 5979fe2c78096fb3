"""The words of headings. Each is matched whole, so "Canberra" holds no "err"."""

import re
from functools import lru_cache

from poeverlein.files.profiles import cells

LETTER = r"[^\W\d_]"

HEIGHT = (
    r"(true|real|geo[a-z]*)?heights?(km)?|\w*h(oe|ö)hen?|hauteur|altura|altezza|"
    r"(gd|geo|msl)?alt(itud[a-z]+|s|km)?|(?<!\d )(?<!\()h(?!['′+])|zg?(?!\+)|ht|hgt|gph"
)
GEOPOTENTIAL = r"geopot[a-z]*|gph|gpk?m"
ANGULAR = r"(omega|ω)(pe?)?|angular|w ?pe?|kreisfrequenz"

NE = r"n ?e(?!\+)"
_ELECTRON = r"[eé]l[eé][ck]tr[oó]n(s|en|es|ica|ique)?|elec|el?|ne|plasma"
_AMOUNT = (
    r"den(s(it\w+|idade?)?)?|dichte|con(c|centrations?)|konzentration|fr[eé]q(uen[a-z]+)?|"
    r"frecuencia"
)
ELECTRONS = (
    rf"{NE}|(log|lg|ln)ne|nel(ec)?|edp|(?<=\[)e-(?=\])|"
    r"pf|f ?(p|n|pe|pl|plasma)(?!\+)|w ?pe?|(omega|ω) ?pe?|"
    rf"({_ELECTRON})[ .-]*(number ?)?({_AMOUNT})|({_AMOUNT}) (of |de |d')?({_ELECTRON})"
)
"""What names the electron density, or the plasma frequency, beyond doubt."""
DENSITY = (
    rf"(log|number)?({_AMOUNT})|electrons?|elektronen|plasma|(?<=[\[(])el?(?=/)|(?<!\d )n(?!\+|/a)|"
    rf"f[o0c]?(?=\W+([kmg]?hz|$))|{ANGULAR}"
)
COLLISIONS = (
    r"(nu|ν) ?(e[ni]?)?|v ?e[ni]?|coll(isions?|isional)?(f|freq|frequency|rate)?|sto(ß|ss)[a-z]+"
)

PEAK_SYMBOL = r"(f[ox]|[hn]m) ?(f[12]?|es?)|[hn] ?max|muf"
PEAK = rf"{PEAK_SYMBOL}|peak(height)?|critical.height"
VIRTUAL = (
    r"virtu[ae]l(le)?(height)?|apparent|scheinbare?|group.?(height|range|path)|"
    r"h ?(v|virt|prime)|h ?['′][ef]?s?"
)
RADIUS = r"radi(us|al)|geocentric"
SLANT = r"range|slant|distance"
IONS = r"ions?|n ?i"
ERRORS = (
    r"err(ors?)?|(std|st)(dev|err)?(?! atm)|sigma|deviation|uncert(aint(y|ies))?|var(iance)?|"
    r"fehler|d ?nel?|delta|flag|quality|apr(?= ne)|priori|ne(err|error|std)"
)
"""What describes a measurement, and is not the measurement."""
OTHER = (
    r"^(o[23]?|n2|no|he|ar|na|fe|co2|[a-z]{1,2}2?\+)(?!\d)|oxygen|nitrogen|hydrogen|helium|ozone|"
    r"air|dust|aerosols?|ratio|neutrals?|temp(eratur[ae]?s?)?|gyro[a-z]*|cyclotron|content|"
    r"scale.?height|velocity|drift|energy|pressure|nn|t[ein](?! [a-z]{3})|mass|flux|"
    r"production|emission|heating|transmitted|doppler|k?g(?=\W+c?m)|deg(rees?)?|h?pa|mbar"
)

MONTH = (
    r"jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|"
    r"oct(ober)?|nov(ember)?|dec(ember)?"
)
TIME = (
    r"(date|unix|local|start|end|ut|u|gps)?time(s|stamp)?|dates?|datum|(uhr)?zeit|epoch|utc?|s?lt|"
    r"mlt|t|year|yr|yyyy|month|day|doy|hours?|hr|min|minute|sec|second|m?jd|unix"
)
INDEX = (
    r"rec(ord|no)?|prof(ile)?|index|id|run|scan|sweep|case|event|orbit|beam(id)?|station|site|leg"
)
PLACE = r"(g|gd|geo)?(lat(itude)?|lon(g|gitude)?)|azm|elm|azimuth|elevation"
KEY = f"{TIME}|{INDEX}|{PLACE}"
"""What tells one record from another."""

FILLER = (
    rf"{KEY}|{MONTH}|night|noon|midnight|values?|data|[xyz]|iri|model|measured|observed|mean|"
    r"number|in|of|at|per"
)
"""What says nothing of the quantity."""

_MOMENT = re.compile(
    rf"((utc?|lt|t|hour|day|doy)[ _=]*)?\d[-\d:./ T+_]*(z|h|[ap]m)?[ _]*(utc?|lt)?|{MONTH}", re.I
)
_LONGEST = 300
"""Only so many characters of a text are searched, which keeps the patterns quick."""


@lru_cache(maxsize=8192)
def spaced(text: str) -> str:
    """In lower case, with spaces between the words of snake_case, CamelCase and TeX."""
    text = re.sub(r"\\[a-z]*(rm|text)|[{}$\\]", "", cells.plain(text[:_LONGEST]))
    return re.sub(r"_|(?<=[a-z])(?=[A-Z][a-z])(?!Hz)", " ", text).lower()


def whole(pattern: str) -> str:
    """The pattern, for whole words only."""
    return f"(?<!{LETTER})(?:{pattern})(?!{LETTER})"


def without(pattern: str, others: str) -> str:
    """A pattern for a text that has one of these words, and none of the others."""
    return f"^(?!.*{whole(others)}).*{whole(pattern)}"


@lru_cache(maxsize=65536)
def says(text: str, pattern: str) -> bool:
    """Whether a text has one of these words."""
    return bool(re.search(whole(pattern), spaced(text)))


def is_moment(text: str) -> bool:
    """Whether a text is just a time or a number, as over a column of a wide table."""
    return bool(_MOMENT.fullmatch(text))
