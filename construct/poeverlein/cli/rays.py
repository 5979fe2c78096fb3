"""`trace` and `compare`."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from itertools import chain
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from poeverlein.cli import options
from poeverlein.cli.output import Column, Output, say, table, table_lines
from poeverlein.cli.progress import progress_bar
from poeverlein.cli.setups import SetupOptions
from poeverlein.errors import InputError, number
from poeverlein.families.family import CurveFamily
from poeverlein.fans.fan import construct_fan, draw_fan, fan_with_warnings
from poeverlein.files.geojson import read_curves
from poeverlein.files.results import Record, fan_records, ray_record
from poeverlein.medium.index import Mode
from poeverlein.medium.setup import Setup
from poeverlein.numeric.tracer import trace_ray
from poeverlein.paper.case import PAPER
from poeverlein.rays import launch
from poeverlein.rays.caveats import warn_of_limits
from poeverlein.rays.ray import MEASURES, Endings, Ray
from poeverlein.studies import comparison

MOST_DRAWN_IN_FULL = 10
"""For more angles than this, `trace` takes the short cut of a fan."""

MOST_ONE_BY_ONE = 20_000
MOST_PATHS = 2_000
MOST_PLOTTED = 120

ABSORPTION = Column("absorption_db", "loss/dB", 3)

Item = TypeVar("Item")


def ray_table(
    setup: Setup, records: Callable[[], Iterable[Record]], with_azimuth: bool = False
) -> Iterator[str]:
    """The lines of the usual table of rays. JSON and CSV hold more columns."""
    columns = [
        Column("mode", "mode/"),
        Column("incidence_deg", "incid./deg", 3),
        Column("azimuth_deg", "azimuth/deg", 3),
        Column("ending", "turn/"),
        Column("range_km", "range/km", 3),
        Column("lateral_km", "lateral/km", 3),
        Column("apex_height_km", "apex/height/km", 3),
        Column("apex_range_km", "apex/range/km", 3),
        Column("group_path_km", "group/path/km", 2),
        Column("phase_path_km", "phase/path/km", 2),
    ]
    columns.pop(-1 if with_azimuth else 2)
    if setup.collisions:  # in place of the apex's range, to keep within the width
        columns = [column for column in columns if column.key != "apex_range_km"] + [ABSORPTION]

    def rows() -> Iterator[Record]:
        for r in records():
            yield r | {"ending": r["reflection" if r["outcome"] == "landed" else "outcome"]}

    return table_lines(rows, columns)


def trace(
    given: SetupOptions,
    mode: options.ModeText = None,
    incidence: options.Incidence = None,
    elevation: options.Elevation = None,
    azimuth: options.Azimuth = 0.0,
    method: options.MethodText = "construction",
    drawing: options.DrawingText = "fine",
    curve_count: options.CurveCount = None,
    slope_rule: options.SlopeRuleText = None,
    curves: options.Curves = None,
    form: options.Format = "table",
    plot: options.Plot = None,
    path: options.PathFile = None,
) -> None:
    """Construct rays, or integrate them.

    For one angle, --plot shows the construction itself; for several, the rays.

    \b
    Example:
      poeverlein trace --mode O --incidence 0:60:10 --plot fan.png
    """
    output = Output(form, plot, path, [*given.inputs, curves])
    numeric = options.choice("--method", method, ("construction", "numeric")) == "numeric"
    most = MOST_PATHS if path else MOST_ONE_BY_ONE if numeric else launch.MAX_RAYS
    angles = options.angles(incidence, elevation, most)
    style = options.drawing(drawing, curve_count, slope_rule)
    if numeric and (curves or style != "fine"):
        raise InputError("the numeric tracer draws nothing; leave out --curves and --drawing")
    setup, modes, family = _prepare(given, mode, curves, azimuth)

    if numeric:
        _integrate(output, setup, modes, angles.tolist(), azimuth)
        return
    with progress_bar("Tracing", len(modes) * len(angles)) as advance:
        few = len(angles) <= MOST_DRAWN_IN_FULL
        fans = [
            fan_with_warnings(setup, m, angles, azimuth, style, family, advance, one_by_one=few)
            for m in modes
        ]
    output.keep_paths(setup, chain.from_iterable(fans), len(modes) * len(angles))
    if plot:
        from poeverlein.figures import construction_figure, rays_figure

        shown = (fan[index] for fan in fans for index in _some(range(len(angles))))
        output.draw(
            lambda: rays_figure([*shown]) if len(angles) > 1 else construction_figure(*shown)
        )
    _print_rays(output, setup, lambda: chain.from_iterable(map(fan_records, fans)))


def _integrate(
    output: Output, setup: Setup, modes: Sequence[Mode], angles: list[float], azimuth: float
) -> None:
    """Each ray's path is written as soon as it is traced. Only those for the plot are kept."""
    records: list[Record] = []
    shown: list[Ray] = []

    def rays() -> Iterator[Ray]:
        plotted = _some(range(len(angles))) if output.plot else ()
        for wave in modes:
            endings = []
            for index, angle in enumerate(angles):
                ray = trace_ray(setup, wave, angle, azimuth)
                records.append(ray_record(ray))
                endings.append(Endings.of([ray]))
                shown.extend([ray] * (index in plotted))
                yield ray
            warn_of_limits(Endings.of(endings), draw_fan)

    if output.path:
        output.keep_paths(setup, rays(), len(modes) * len(angles))
    else:
        with progress_bar("Tracing", len(modes) * len(angles)) as advance:
            for _ in rays():
                advance(1)
    if output.plot:
        from poeverlein.figures import rays_figure

        output.draw(lambda: rays_figure(shown))
    _print_rays(output, setup, lambda: records)


def _print_rays(output: Output, setup: Setup, records: Callable[[], Iterable[Record]]) -> None:
    output.finish(setup, {"rays": iter(records())}, records(), lambda: ray_table(setup, records))


def compare(
    given: SetupOptions,
    chart: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="Only after --convergence: its plot.")
    ] = None,
    mode: options.ModeText = None,
    incidence: options.Incidence = None,
    elevation: options.Elevation = None,
    azimuth: options.Azimuth = 0.0,
    drawing: options.DrawingText = "fine",
    curve_count: options.CurveCount = None,
    slope_rule: options.SlopeRuleText = None,
    curves: options.Curves = None,
    tolerance_km: Annotated[
        float | None,
        typer.Option(
            metavar="KM", help="Exit with status 1 if paths, ranges or apexes differ by more."
        ),
    ] = None,
    convergence: Annotated[
        bool,
        typer.Option(
            "--convergence",
            help="For one ray, the error of both drawings against the number of curves. A "
            "file name may follow, as for --plot.",
        ),
    ] = False,
    form: options.Format = "table",
    plot: options.Plot = None,
) -> None:
    """Set the construction beside the numeric tracer.

    Differences are constructed minus numeric.

    \b
    Example:
      poeverlein compare --incidence 24.1 --drawing 1948 --plot both.png
    """
    if chart and not convergence:
        raise InputError(f"{chart} follows no option; give --plot {chart} or --convergence {chart}")
    options.not_both("--plot", plot, "a file after --convergence", chart)
    output = Output(form, plot or chart, inputs=[*given.inputs, curves])
    angles = options.angles(incidence, elevation, MOST_ONE_BY_ONE).tolist()
    style = options.drawing(drawing, curve_count, slope_rule)
    if tolerance_km is not None:
        number("--tolerance-km", tolerance_km, 0, 1e9, "km")
    setup, modes, family = _prepare(given, mode, curves, azimuth)
    if convergence:
        if len(angles) > 1 or family or tolerance_km is not None:
            raise InputError(
                "--convergence is for one ray; give one angle, and no --curves or --tolerance-km"
            )
        _convergence(output, setup, modes, angles[0], azimuth)
        return

    records, plotted, shown = [], [], set(_some(angles))
    with progress_bar("Comparing", len(modes) * len(angles)) as advance:
        for wave in modes:
            for ray in construct_fan(setup, wave, angles, azimuth, drawing=style, curves=family):
                pair = comparison.beside_numeric(ray)
                records.append(_pair_record(pair))
                plotted += [pair] * (plot is not None and ray.incidence_deg in shown)
                advance(1)
    if plot:
        from poeverlein.figures import comparison_figure

        output.draw(lambda: comparison_figure(plotted))
    rows = [_flat(record) for record in records]
    output.finish(setup, {"rays": records}, rows, lambda: _pair_table(setup, rows))
    worst = max(map(_disagreement_km, records))
    if tolerance_km is not None and worst > tolerance_km:
        say(f"the methods differ by {worst:.4g} km, more than the tolerance of {tolerance_km:g} km")
        raise typer.Exit(1)


def _prepare(
    given: SetupOptions, mode: str | None, curves: Path | None, azimuth: float
) -> tuple[Setup, tuple[Mode, ...], CurveFamily | None]:
    """A family brings its own mode, frequency and field as defaults."""
    launch.check_azimuth(azimuth)
    family = read_curves(curves) if curves else None
    if family and mode is None:
        mode = family.mode or "O"
        if family.mode is None:
            say("note: the curves do not say their mode; taking them as O (see --mode)")
    setup = given.setup(
        replace(family.setup, profile=PAPER.profile) if family and family.setup else PAPER
    )
    if family and family.setup is None and (assumed := given.left_to_defaults(setup)):
        say(f"note: the curves do not say what they were drawn for; assuming {assumed}")
    modes = options.modes(mode)
    if family and len(modes) > 1:
        raise InputError("a family of curves is of one mode; give --mode O or --mode X")
    for wave in modes:
        launch.check_wave(setup, wave)
    return setup, modes, family


def _some(items: Sequence[Item]) -> Sequence[Item]:
    """As many as a figure can show, evenly chosen."""
    return items[:: -(-len(items) // MOST_PLOTTED)]


def _pair_record(pair: comparison.Comparison) -> Record:
    drawn, traced = ray_record(pair.constructed), ray_record(pair.numeric)
    difference = {
        n: None if None in (drawn[n], traced[n]) else pair.difference_km(n) for n in MEASURES
    }
    difference["absorption_db"] = pair.constructed.absorption_db - pair.numeric.absorption_db
    head = {key: drawn[key] for key in ("mode", "incidence_deg", "azimuth_deg")}
    both = {"construction": drawn, "numeric": traced, "difference": difference}
    return head | both | {"largest_distance_km": pair.largest_distance_km}


def _disagreement_km(record: Record) -> float:
    if record["construction"]["outcome"] != record["numeric"]["outcome"]:
        return float("inf")
    places = (abs(record["difference"][name] or 0) for name in MEASURES if "path" not in name)
    return float(max(record["largest_distance_km"], *places))


def _flat(record: Record) -> Record:
    row = {key: value for key, value in record.items() if not isinstance(value, dict)}
    for part in "construction", "numeric", "difference":
        row |= {
            f"{part}_{key}": value
            for key, value in record[part].items()
            if key not in (*row, "method")
        }
    # The columns that release 1.0.0 had come first.
    return dict(sorted(row.items(), key=lambda item: item[0].endswith("absorption_db")))


def _pair_table(setup: Setup, rows: Sequence[Record]) -> str:
    small = (
        "difference_range_km",
        "difference_apex_height_km",
        "difference_group_path_km",
        "largest_distance_km",
    )
    headings = "range/diff./m", "height/diff./m", "group/diff./m", "largest/distance/m"
    shown = [
        row
        | {key: row[key] and 1e3 * row[key] for key in small}
        | {
            f"{m}_range_km": row[f"{m}_outcome"]
            for m in ("construction", "numeric")
            if row[f"{m}_outcome"] != "landed"
        }
        for row in rows
    ]
    columns = [
        Column("mode", "mode/"),
        Column("incidence_deg", "incid./deg", 3),
        Column("construction_range_km", "drawn/range/km", 4),
        Column("numeric_range_km", "numeric/range/km", 4),
        *(Column(key, heading, 1) for key, heading in zip(small, headings, strict=True)),
    ]
    if setup.collisions:
        columns.append(Column("difference_absorption_db", "loss/diff./dB", 4))
    return table(shown, columns)


def _convergence(
    output: Output, setup: Setup, modes: Sequence[Mode], angle: float, azimuth: float
) -> None:
    found = {mode: comparison.convergence(setup, mode, angle, azimuth) for mode in modes}
    records = [
        {"mode": mode} | asdict(result) for mode, results in found.items() for result in results
    ]
    rows = [
        record | {"curves": count, "error_km": error}
        for record in records
        for count, error in zip(record["curves"], record["error_km"], strict=True)
    ]
    if output.plot:
        from poeverlein.figures.studies import convergence_figure

        output.draw(
            lambda: convergence_figure({f"{mode} ray at {angle:g}°": found[mode] for mode in modes})
        )
    columns = [Column("mode", "mode"), Column("drawing", "drawing"), Column("curves", "curves", 0)]
    columns += [Column("error_km", "error km", 4), Column("order", "fitted order", 2)]
    output.finish(setup, {"convergence": records}, rows, lambda: table(rows, columns))
