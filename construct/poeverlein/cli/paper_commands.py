"""`reproduce`, `figure`, `verify` and `explore`."""

# ruff: noqa: B008 (an option stands as its parameter's default)

from __future__ import annotations

import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from typer import Argument

import poeverlein as pv
from poeverlein import Draughtsman, InputError
from poeverlein.cli import parsing
from poeverlein.cli.options import DRAWING, option, subcommand
from poeverlein.cli.output import MODE_COLUMN, Column, Output, TextOutput, say, table, wrap
from poeverlein.cli.progress import progress_bar
from poeverlein.cli.setup_options import SetupOptions, WaveOptions
from poeverlein.errors import warn, whole_number
from poeverlein.files.saving import is_standard_output
from poeverlein.paper.case import WIDTH_MM
from poeverlein.paper.findings import findings, tally, with_unit
from poeverlein.paper.neglects import Neglect, neglects
from poeverlein.rays.drawings import SLOPE_RULES

_WIDTH = option("--width-mm MM", "A figure's width, from 80 to 400.", WIDTH_MM)
_MONOCHROME = option("--monochrome", "Draw in black and grey.", False)
_LANGUAGE = option("--language en|de", "Of a figure's lettering and caption.", "en")

_MOST_CURVE_COUNTS = 20
_NEGLECT_COLUMNS = (
    MODE_COLUMN,
    Column("incidence_deg", "incid./deg", 1),
    Column("range_km", "range/flat/km", 2),
    Column("curved_range_km", "range/curved/km", 2),
    Column("apex_height_km", "apex/flat/km", 2),
    Column("curved_apex_height_km", "apex/curved/km", 2),
    Column("standard_loss_db", "loss/standard/dB", 3),
    Column("daytime_loss_db", "loss/D region/dB", 2),
    Column("uniform_loss_db", "loss/uniform/dB", 2),
)


@subcommand
def reproduce(
    out: Path = option("--out DIR", "The folder to write to.", "out"),
    width_mm: float = _WIDTH,
    monochrome: bool = _MONOCHROME,
    language: str = _LANGUAGE,
) -> None:
    """Reproduce the paper: figures, data and report.html.

    \b
    Example:
      poeverlein reproduce --out out
    """
    from poeverlein.report.reproduction import STEPS

    if is_standard_output(out):
        raise InputError("reproduce writes many files; give --out a folder")
    with progress_bar("Reproducing", STEPS) as advance:
        result = pv.reproduce(
            out,
            parallel=True,
            progress=advance,
            width_mm=width_mm,
            monochrome=monochrome,
            language=language.lower(),
        )
    if not sys.stderr.isatty():
        say("reproducing: 100%")
    print(*map(wrap, findings(result.claims)), sep="\n\n")
    print(f"\nSix figures and their data are beside the report:\n{result.report}")


@subcommand
def figure(
    number: int = Argument(metavar="N", help="The figure's number, from 1 to 6."),
    out: Path | None = option("--out FILE", ".pdf, .svg or .png.  [default: figN.pdf]"),
    width_mm: float = _WIDTH,
    monochrome: bool = _MONOCHROME,
    language: str = _LANGUAGE,
    drawing: str = DRAWING,
) -> None:
    """Write one of the paper's figures, and print its caption.

    \b
    Example:
      poeverlein figure 3 --width-mm 85 --monochrome --language de --out 3.pdf
    """
    output = Output(plot=out or Path(f"fig{number}.pdf"))
    output.check()
    rays = parsing.drawing(drawing)
    if number in (1, 2) and rays != "fine":
        warn(f"Fig. {number} shows no ray, so --drawing changes nothing")
    drawn = pv.figures.paper_figure(
        number, width_mm=width_mm, monochrome=monochrome, language=language.lower(), drawing=rays
    )
    output.draw(lambda: drawn.figure)
    output.finish(None, {}, [], [wrap(drawn.caption)])


@subcommand
def verify(
    given: WaveOptions,
    output: TextOutput,
    curve_count: str = option(
        "--curve-count N,N,...",
        "The numbers of curves that he may have drawn.",
        ",".join(map(str, Draughtsman.curves)),
    ),
    slope_rule: str = option(
        "--slope-rule RULE", "How a piece got its slope: mid-layer, averaged-ends or both.", "both"
    ),
    unit_mm: float = option("--unit-mm MM", "The radius of n = 1.", Draughtsman.unit_mm),
    km_per_mm: float = option(
        "--km-per-mm KM", "The scale of the ray's sheet.", Draughtsman.km_per_mm
    ),
    pencil_mm: float = option("--pencil-mm MM", "The width of a line.", Draughtsman.pencil_mm),
    protractor_deg: float = option(
        "--protractor-deg DEG", "The standard deviation of a normal.", Draughtsman.protractor_deg
    ),
    modern_constants: bool = option(
        "--modern-constants", "Draw with today's constants, not those of 1948.", False
    ),
    trials: int = option("--trials N", "Drawings to simulate.", Draughtsman.trials),
    seed: int = option("--seed N", "For their random errors.", Draughtsman.seed),
) -> None:
    """Check every statement of the paper.

    Simulated hand drawings show whether a figure of his is within drafting error. A finding
    against the paper is a result, so the exit status stays 0.

    \b
    Example:
      poeverlein verify --protractor-deg 1 --format json
    """
    from poeverlein.files.claims import claim_rows, claims_content
    from poeverlein.paper.statements import STATEMENTS

    output.check()
    setup = given.setup()
    counts = parsing.numbers("--curve-count", curve_count, _MOST_CURVE_COUNTS)
    if any(count % 1 for count in counts):
        raise InputError(f"--curve-count is {curve_count!r}; give whole numbers")
    rules = parsing.one_or_both("--slope-rule", slope_rule, SLOPE_RULES)
    errors = unit_mm, km_per_mm, pencil_mm, protractor_deg
    hand = Draughtsman(tuple(map(int, counts)), rules, *errors, not modern_constants, trials, seed)
    with progress_bar("Checking", len(STATEMENTS)) as advance:
        claims = pv.verify(setup, hand, progress=advance)
    costs = neglects(setup)
    content = claims_content(claims, hand, costs)
    output.finish(setup, content, claim_rows(claims), _lines(claims, costs))


def _lines(claims: Sequence[pv.Claim], costs: Sequence[Neglect]) -> Iterator[str]:
    rows = list(map(_figures, claims))
    yield from table(rows, [Column(k, k, None if k in ("id", "verdict") else 0) for k in rows[0]])
    for claim in claims:
        if claim.verdict != "confirmed" or claim.drafting or claim.remark:
            yield f"\n{claim.id}: {claim.verdict}"
            yield wrap(f"{claim.section}, {claim.place}: {claim.statement}", "  ")
            yield wrap(f'He {claim.stance} it ("{claim.stance_word}"). {claim.note}', "  ")
            if claim.later:
                yield wrap(f"Later: {claim.later}", "  ")
    yield "\nWhat his two neglects cost:"
    yield from table(costs, _NEGLECT_COLUMNS)
    yield f"\n{wrap(tally(claims))}"


def _figures(claim: pv.Claim) -> dict[str, object]:
    """What was found is the construction's figure, or the full wave's if that is the only one."""
    found = claim.full_wave if claim.methods == ("full wave",) else claim.constructed
    traced = with_unit(claim.numeric, claim.unit)
    return {
        "id": claim.id,
        "printed": claim.printed and f"{claim.printed:g}",
        "found": with_unit(found, claim.unit.replace("deg", "deg ")),  # the word, not the sign °
        "numeric": traced.removeprefix("X = ").split()[0].rstrip("°"),  # the bare number
        "verdict": claim.verdict,
    }


@subcommand
def explore(
    given: SetupOptions,
    port: int | None = option("--port N", "On 127.0.0.1.  [default: a free one]"),
    no_browser: bool = option("--no-browser", "Only print the address.", False),
) -> None:
    """Show the construction live in a browser, for any set-up.

    The page is served to this machine alone. Stop with Ctrl-C.

    \b
    Example:
      poeverlein explore --layer chapman:6,300,50 --frequency-mhz 5
    """
    import webbrowser

    from poeverlein.report.explorer import Explorer
    from poeverlein.report.server import Server

    port = whole_number("--port", port or 0, 0, 65535)
    explorer = Explorer(given.setup())
    explorer.frame({})  # a set-up without rays is refused here, not on the page
    with Server(explorer, port) as server, suppress(KeyboardInterrupt):
        print(server.url, flush=True)
        say("Open that address in a browser. Stop with Ctrl-C.")
        if sys.stdout.isatty() and not no_browser:
            # A browser that runs in the terminal returns only when it is closed.
            threading.Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
        server.serve_forever()
