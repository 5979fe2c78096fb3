"""What programs may rely on. Add lines to `interface.txt`; never change or remove one."""

import dataclasses
import inspect
import json
import re
import shlex

import poeverlein as pv
from poeverlein import figures
from poeverlein.cli.app import command
from poeverlein.files.claims import claims_content
from poeverlein.files.json_and_csv import to_json
from poeverlein.paper.neglects import neglects
from sheets import family_sheet
from support import ROOT

MADE_BY_USERS = (
    *(pv.Setup, pv.CollisionTable, pv.CurveFamily, pv.Draughtsman, pv.HandDrawing),
    *(pv.ChapmanLayer, pv.LinearLayer, pv.ParabolicLayer, pv.QuasiParabolicLayer),
    pv.TabulatedProfile,
)
"""Their arguments are pinned. Of the classes that are only returned, the attributes are."""


def python_lines():
    for module in pv, figures, pv.steps:
        for name in module.__all__:
            thing = getattr(module, name)
            yield f"python {module.__name__}.{name}"
            if inspect.isfunction(thing) or (inspect.isclass(thing) and thing in MADE_BY_USERS):
                for place, p in enumerate(inspect.signature(thing).parameters.values()):
                    default = (
                        "" if p.default is p.empty else f"={p.default!r}".split("(frequency")[0]
                    )
                    yield (
                        "python "
                        f"{name}({'*' if p.kind == p.KEYWORD_ONLY else place}: {p.name}{default})"
                    )
            if inspect.isclass(thing) and dataclasses.is_dataclass(thing):
                names = {*dir(thing), *(field.name for field in dataclasses.fields(thing))}
                yield from (f"python {name}.{n}" for n in sorted(names) if n[0] != "_")


def keys(value, path):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from keys(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from keys(item, path)


def json_lines(cli, tmp_path):
    sheet, _ = family_sheet("O", [0, 0.6], 20, dpi=70, turn_deg=0, width=2)
    sheet.scan(tmp_path / "a.png", blur=0.6)
    origin, zenith = ("{:.0f},{:.0f}".format(*sheet.pixel(0, z)) for z in (0, 1))
    valley = shlex.quote(str(ROOT / "data" / "valley.csv"))
    for line in (
        f"trace --profile {valley} --layer chapman:1,110,9 --layer parabolic:1,200,9 "
        "--layer linear:1,900,800 --path p.json",
        "compare --mode X",
        "compare --mode X --convergence",
        "aim --range-km 100",
        "link --from 48,11 --to 50,11 --date 2020-01-01 --layer parabolic:5,300,100",
        "link --from 48,11 --to 55,11 --date 2020-01-01 --f107 90 --hours 12 --max-hops 1",
        "window",
        "wave --mode X",
        "dead-zone",
        "reciprocity",
        f"profile {valley}",
        "ionogram --frequency-mhz 3",
        f"digitize a.png --origin {origin} --zenith {zenith} --levels 0,0.6",
        f"overlay a.png --figure 5 --point {origin}=0,0 --point {zenith}=0,100",
    ):
        name, document = line.split()[0], cli(f"{line} --format json").json
        yield from keys(document.pop("setup"), "json setup")
        yield from keys(document, f"json {name}")
    claim = pv.Claim(*[""] * 9, pv.DraftingSpread(0, 0, 0, True, ()))
    written = {
        "path": (tmp_path / "p.json").read_text(),
        "verify": to_json(None, claims_content((claim,), pv.Draughtsman(), neglects())),
    }
    for name, text in written.items():
        yield from (key for key in keys(json.loads(text), f"json {name}") if ".setup." not in key)


def flag_lines(cli):
    for name in command().commands:
        options = cli(f"{name} --help").out.partition("Options:")[2]
        yield from (f"flag {name} {flag}" for flag in re.findall(r"^  (--[\w-]+)", options, re.M))


def test_the_interface_is_the_pinned_one(cli, tmp_path):
    found = sorted({*python_lines(), *flag_lines(cli), *json_lines(cli, tmp_path)})
    (tmp_path / "interface.txt").write_text("\n".join(found) + "\n")
    pinned = (ROOT / "tests" / "interface.txt").read_text().splitlines()
    assert sorted(set(pinned) - set(found)) == [], "these would break users' programs"
    assert sorted(set(found) - set(pinned)) == [], f"pin these: see {tmp_path / 'interface.txt'}"
