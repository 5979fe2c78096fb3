"""`worksheet`, `curves`, `digitize` and `overlay`: to paper and back."""

# ruff: noqa: B008 (an option stands as its parameter's default)

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from typer import Argument

import poeverlein as pv
from poeverlein.cli.options import option, subcommand
from poeverlein.cli.output import Column, Output, PlotOutput, TextOutput, say, table
from poeverlein.cli.parsing import fixed_numbers, numbers, one_mode
from poeverlein.cli.progress import progress_bar
from poeverlein.cli.setup_options import LaunchOptions, WaveOptions
from poeverlein.display import record_of, rows_of
from poeverlein.errors import warn
from poeverlein.families.family import MAX_LEVELS, check_levels
from poeverlein.files.geojson import to_geojson
from poeverlein.files.saving import is_standard_output
from poeverlein.paper.case import LINK_INCIDENCE_DEG
from poeverlein.scans.picture import KINDS

_ONE_MODE = option("--mode O|X", "Ordinary or extraordinary.", "O")
_LEVELS = option(
    "--levels X,X,...",
    "For each curve X = (plasma frequency / frequency)^2, outermost first: a list or a range.",
)
_FAMILY_FILE = option("--out FILE", "The GeoJSON file to write.", "family.geojson")
_IMAGE = Argument(metavar="IMAGE", help=f"A {KINDS} file.")
_PAGE = option("--page N", "Which page of a PDF or TIFF.", 1)


class _OneLaunch(LaunchOptions):
    incidence: str | None = option("--incidence DEG", "From the vertical.  [default: 24.1]")


@subcommand
def worksheet(
    given: _OneLaunch,
    mode: str = _ONE_MODE,
    out: Path = option("--out FILE", "The PDF to write.", "worksheet.pdf"),
    answer: Path | None = option(
        "--answer FILE", "Write the answer to this PDF, and leave it out of --out."
    ),
    paper: str = option("--paper A4|A3|Letter", "The size of the pages.", "A4"),
    curve_count: int = option("--curve-count N", "The number of curves.", pv.HandDrawing.curves),
) -> None:
    """Write a worksheet for constructing a ray by hand.

    \b
    Example:
      poeverlein worksheet --incidence 30 --out sheet.pdf --answer answer.pdf
    """
    output = Output()
    output.check(*given.inputs)
    parts: dict[Any, Path] = {"task": out, "answer": answer} if answer else {"all": out}
    for file in parts.values():
        output.expect(file, ".pdf")
    angle = given.angles(1, str(LINK_INCIDENCE_DEG["O"])).item()
    wave, setup = one_mode(mode), given.setup()
    for part, file in parts.items():
        output.files[file] = pv.figures.worksheet_pdf(
            setup, wave, angle, given.azimuth, curves=curve_count, paper=paper, part=part
        )
    output.save_and_list()


@subcommand
def curves(
    given: WaveOptions,
    out: Path = _FAMILY_FILE,
    mode: str = _ONE_MODE,
    levels: str | None = _LEVELS,
) -> None:
    """Export a computed family of curves as GeoJSON.

    They are the refractive index's curves in the magnetic meridian: by default ten, and the
    collapsed one.

    \b
    Example:
      poeverlein curves --levels 0:0.9:0.1 --out family.geojson
    """
    output = Output()
    output.expect_text(out, "GeoJSON")
    X = None if levels is None else numbers("--levels", levels, MAX_LEVELS)
    family = pv.draw_family(given.setup(), one_mode(mode), X)
    output.files[out] = to_geojson(family).encode()
    output.save_and_list()


class _CheckPictureOutput(TextOutput):
    plot: Path | None = option(
        "--plot FILE", "The check picture.  [default: beside --out, as NAME.check.png]"
    )


@subcommand
def digitize(
    output: _CheckPictureOutput,
    image: Path = _IMAGE,
    origin: str | None = option(
        "--origin X,Y", "A hint: about the pixel of the diagram's centre; y runs down."
    ),
    zenith: str | None = option("--zenith X,Y", "A hint: about that of n = 1 straight above it."),
    levels: str | None = _LEVELS,
    page: int = _PAGE,
    out: Path = _FAMILY_FILE,
    mode: str | None = option("--mode O|X", "The curves' mode, to be noted in the file."),
) -> None:
    """Recover a family of curves from a photograph or a scan.

    Page 1 of a worksheet needs no option. Another sheet needs --levels, and has to be about
    upright, with north on the right. Look at the check picture afterward.

    \b
    Example:
      poeverlein digitize photo.jpg --out family.geojson
      poeverlein digitize article.pdf --page 3 --levels 0:0.9:0.1
    """
    beside = Path(image.name) if is_standard_output(out) else out
    output.plot = output.plot or beside.parent / f"{beside.stem}.check.png"
    output.check(image)
    output.expect_text(out, "GeoJSON")
    X = None if levels is None else check_levels(numbers("--levels", levels, MAX_LEVELS))
    centre, top = _pixel("--origin", origin), _pixel("--zenith", zenith)
    wave = None if mode is None else one_mode(mode)
    with progress_bar("Digitising"):
        found = pv.read_sheet(image, origin=centre, zenith=top, page=page)
    output.draw(lambda: pv.figures.digitized_figure(found))
    try:
        family = found.family(X, wave)
    except pv.InputError as error:
        output.save()
        raise pv.InputError(f"{error} (see {output.plot}; no family was written)") from None
    output.files[out] = to_geojson(family).encode()
    rows = rows_of({"X": family.levels, "scatter_px": found.scatter_px})
    columns = [Column("X", "level/X", 4), Column("scatter_px", "scatter of the ink/pixels", 2)]
    output.finish(None, {"curves": rows}, rows, table(rows, columns))
    say(f"note: {_what_it_is(found, family)}")
    say(f"wrote {out} and the check picture {output.plot}")


def _pixel(flag: str, text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    x, y = fixed_numbers(flag, text, "a pixel as X,Y, like 1240,1300", 2)
    return x, y


def _what_it_is(found: pv.Digitized, family: pv.CurveFamily) -> str:
    """A sheet without marks may lie on its side, or be mirrored. The dip shows that."""
    from poeverlein.scans.levels import likeness

    if found.legend:
        setup = found.legend.setup
        return (
            f"the worksheet's marks say {family.mode} wave, {setup.frequency_mhz:g} MHz, "
            f"{setup.field_nt:g} nT, dip {setup.dip_deg:g}"
        )
    x, y = found.zenith_px
    return (
        f"with the zenith at {x:.0f},{y:.0f}, the curves are most like those of "
        f"{likeness(family.rings, family.levels, family.mode)}"
    )


@subcommand
def overlay(
    given: WaveOptions,
    output: PlotOutput,
    image: Path = _IMAGE,
    figure: int = option("--figure 1|3|4|5", "Which of the paper's figures it shows.", ...),
    point: list[str] = option(
        "--point PX,PY=X,Y",
        "A pixel, and the point that it shows: km north of the transmitter and km up, or "
        "n sin phi and n cos phi in Fig. 1. Give two or more.",
        ...,
    ),
    page: int = _PAGE,
) -> None:
    """Lay our curves over a scan of one of the paper's figures.

    Angles and levels that the paper does not give are fitted. Southward angles are negative.

    \b
    Example:
      poeverlein overlay fig3.png --figure 3 --point 310,1820=0,0 \\
        --point 310,320=0,250 --plot overlay.png
    """
    output.check(image)
    setup, landmarks = given.setup(), []
    for text in point:
        form = "a pixel and its point on the figure, like 310,1820=0,0"
        px, py, x, y = fixed_numbers("--point", re.sub("[=:]", ",", text), form, 4)
        landmarks.append(((px, py), (x, y)))
    with progress_bar("Fitting"):
        laid = pv.overlay(image, figure, landmarks, setup, page=page)
    output.draw(lambda: pv.figures.overlay_figure(laid))
    if figure != 5 and not any(curve.fitted for curve in laid.curves):  # Fig. 5 has none to fit
        warn("none of our curves fits the ink; check the points and the figure's number")
    digits = 4 if figure == 1 else 2  # Fig. 1 is in units of n, and the others are in km
    columns = (
        Column("name", "curve/"),
        Column("parameter", "parameter/"),
        Column("value", "value/", 3),
        Column("fitted", "fitted/"),
        Column("median_distance", f"median/{laid.unit}", digits),
        Column("largest_distance", f"largest/{laid.unit}", digits),
    )
    lines = list(table(laid.curves, columns))
    if len(landmarks) > 2:  # two points always fit together
        lines.append(
            f"The points fit together within {laid.registration_error:.{digits}f} {laid.unit}."
        )
    content = record_of(laid, "figure", "unit", "registration_error", "curves")
    output.finish(setup, content, laid.curves, lines)
