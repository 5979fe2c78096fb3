"""`trace` and `compare`."""

# ruff: noqa: B008 (an option stands as its parameter's default)

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

import typer

import poeverlein as pv
from poeverlein import PAPER, InputError, Setup
from poeverlein.cli import parsing
from poeverlein.cli.options import DRAWING, METHOD, option, subcommand
from poeverlein.cli.output import (
    ABSORPTION_COLUMN,
    INCIDENCE_COLUMN,
    MODE_COLUMN,
    Column,
    Output,
    PathOutput,
    PlotOutput,
    say,
    table,
)
from poeverlein.cli.progress import counted, progress_bar
from poeverlein.cli.setup_options import LaunchOptions
from poeverlein.display import Record, record_of, rows_of
from poeverlein.errors import number
from poeverlein.fans.fan import draw_fan, fan_with_warnings
from poeverlein.files.ray_records import LAUNCH_KEYS, ray_records
from poeverlein.medium.setup import Mode
from poeverlein.numeric.tracer import trace_ray
from poeverlein.rays import launch
from poeverlein.rays.caveats import warn_of_limits
from poeverlein.rays.ray import MEASURES, METHODS, Endings
from poeverlein.studies.comparison import beside_numeric

MOST_DRAWN_IN_FULL = 10
"""For more angles than this, `trace` takes the short cut of a fan."""

MOST_ONE_BY_ONE, MOST_PATHS = 20_000, 2_000
"""More angles would take hours to integrate, or gigabytes for their paths."""

MOST_PLOTTED = 120
"""A figure can show this many rays of a mode. Of more, it shows an even choice."""

_RAYS_AT_ONCE = 4096
"""A long fan is printed in parts of this size, since all its records would fill the memory."""

_METRE_COLUMNS = (
    Column("difference_range_km", "range/diff./m", 1),
    Column("difference_apex_height_km", "height/diff./m", 1),
    Column("difference_group_path_km", "group/diff./m", 1),
    Column("largest_distance_km", "largest/distance/m", 1),
)


class DrawingOptions(LaunchOptions):
    """The set-up, the launches, and how the rays are drawn."""

    mode: str | None = option(
        "--mode O|X|both", "Ordinary or extraordinary.  [default: both, or the mode of --curves]"
    )
    drawing: str = DRAWING
    curve_count: int | None = option(
        "--curve-count N", "Curves in the 1948 drawing.  [default: 10]"
    )
    slope_rule: str | None = option(
        "--slope-rule RULE",
        "How a piece of the 1948 drawing gets its slope: mid-layer (default) or averaged-ends.",
    )
    curves: Path | None = option(
        "--curves FILE", "Construct on this family, from `digitize` or `curves`."
    )

    def with_family(self) -> tuple[Setup, tuple[Mode, ...], pv.CurveFamily | None]:
        """The set-up, the modes and the family of curves, which brings its own defaults."""
        launch.check_azimuth(self.azimuth)
        family, mode = pv.read_curves(self.curves) if self.curves else None, self.mode
        if family and mode is None:
            mode = family.mode or "O"
            if family.mode is None:
                say("note: the curves do not say their mode; taking them as O (see --mode)")
        setup = self.setup(
            replace(family.setup, profile=PAPER.profile) if family and family.setup else PAPER
        )
        assumed = self.not_given(
            frequency_mhz=f"{setup.frequency_mhz:g} MHz (--frequency-mhz)",
            field_nt=f"{setup.field_nt:.0f} nT (--field-nt)",
            dip_deg=f"a dip of {setup.dip_deg:.4g} degrees (--dip)",
        )
        if family and family.setup is None and assumed:
            say(
                "note: the curves do not say what they were drawn for; "
                f"assuming {', '.join(assumed)}"
            )
        modes = parsing.modes("both" if mode is None else mode)
        if family and len(modes) > 1:
            raise InputError("a family of curves is of one mode; give --mode O or --mode X")
        return setup, tuple(launch.check_wave(setup, wave) for wave in modes), family


def ray_table(
    setup: Setup, records: Callable[[], Iterable[Record]], with_azimuth: bool = False
) -> Iterator[str]:
    """The lines of the usual table of rays. JSON and CSV hold more columns."""
    columns = [
        MODE_COLUMN,
        INCIDENCE_COLUMN,
        Column("azimuth_deg", "azimuth/deg", 3),
        Column("ending", "turn/"),
        Column("range_km", "range/km", 3),
        Column("lateral_km", "lateral/km", 3),
        Column("apex_height_km", "apex/height/km", 3),
        Column("apex_range_km", "apex/range/km", 3),
        Column("group_path_km", "group/path/km", 2),
        Column("phase_path_km", "phase/path/km", 2),
        ABSORPTION_COLUMN,
    ]
    left_out = (  # to keep within the width
        "phase_path_km" if with_azimuth else "azimuth_deg",
        "apex_range_km" if setup.collisions else "absorption_db",
    )

    def rows() -> Iterator[Record]:
        for r in records():
            yield r | {"ending": r["reflection" if r["outcome"] == "landed" else "outcome"]}

    return table(rows(), [column for column in columns if column.key not in left_out], rows())


@subcommand
def trace(given: DrawingOptions, output: PathOutput, method: str = METHOD) -> None:
    """Construct rays, or integrate them.

    For one angle, --plot shows the construction itself; for several, the rays.

    \b
    Example:
      poeverlein trace --mode O --incidence 0:60:10 --plot fan.png
    """
    output.check(*given.inputs, given.curves)
    numeric = parsing.choice("--method", method, METHODS) == "numeric"
    most = MOST_ONE_BY_ONE if numeric else launch.MAX_RAYS
    angles = given.angles(MOST_PATHS if output.path else most)
    drawing = parsing.drawing(given.drawing, given.curve_count, given.slope_rule)
    if numeric and (given.curves or drawing != "fine"):
        raise InputError("the numeric tracer draws nothing; leave out --curves and --drawing")
    setup, modes, family = given.with_family()
    if numeric:
        return _integrate(output, setup, modes, angles.tolist(), given.azimuth)

    count, few = len(modes) * len(angles), len(angles) <= MOST_DRAWN_IN_FULL
    with progress_bar("Tracing", count) as advance:
        fans = [
            fan_with_warnings(
                setup, mode, angles, given.azimuth, drawing, family, advance, one_by_one=few
            )
            for mode in modes
        ]
    output.keep_paths(setup, chain(*fans), count)
    shown = (ray for fan in fans for ray in fan[:: _plot_stride(len(fan))])
    output.draw(
        lambda: (
            pv.figures.rays_figure([*shown])
            if len(angles) > 1
            else pv.figures.construction_figure(*shown)
        )
    )
    parts = [fan[i : i + _RAYS_AT_ONCE] for fan in fans for i in range(0, len(fan), _RAYS_AT_ONCE)]
    _print_rays(output, setup, lambda: ray_records(*parts))


def _integrate(
    output: Output, setup: Setup, modes: Sequence[Mode], angles: list[float], azimuth: float
) -> None:
    """Each ray's path is written as soon as it is traced. Only those for the plot are kept."""
    records: list[Record] = []
    shown, count = [], len(modes) * len(angles)

    def rays() -> Iterator[pv.Ray]:
        for mode in modes:
            endings = []
            for index, angle in enumerate(angles):
                ray = trace_ray(setup, mode, angle, azimuth)
                records.extend(ray_records(ray))
                endings.append(Endings.of([ray]))
                if index % _plot_stride(len(angles)) == 0:
                    shown.append(ray)
                yield ray
            warn_of_limits(Endings.of(endings), draw_fan)

    if output.path:
        output.keep_paths(setup, rays(), count)
    else:
        with progress_bar("Tracing", count) as advance:
            for _ in rays():
                advance(1)
    output.draw(lambda: pv.figures.rays_figure(shown))
    _print_rays(output, setup, lambda: records)


def _print_rays(output: Output, setup: Setup, records: Callable[[], Iterable[Record]]) -> None:
    """The records are made afresh for each use, so that they need not be kept."""
    output.finish(setup, {"rays": iter(records())}, records(), ray_table(setup, records))


def _plot_stride(count: int) -> int:
    return math.ceil(count / MOST_PLOTTED)


@subcommand
def compare(
    given: DrawingOptions,
    output: PlotOutput,
    chart: Path | None = typer.Argument(
        None, metavar="FILE", help="Only after --convergence: its plot."
    ),
    tolerance_km: float | None = option(
        "--tolerance-km KM", "Exit with status 1 if paths, ranges or apexes differ by more."
    ),
    convergence: bool = option(
        "--convergence",
        "For one ray, the error of both drawings against the number of curves. A file name may "
        "follow, as for --plot.",
        False,
    ),
) -> None:
    """Set the construction beside the numeric tracer.

    Differences are constructed minus numeric.

    \b
    Example:
      poeverlein compare --incidence 24.1 --drawing 1948 --plot both.png
    """
    if chart and not convergence:
        raise InputError(f"{chart} follows no option; give --plot {chart} or --convergence {chart}")
    parsing.not_both("--plot", output.plot, "a file after --convergence", chart)
    output.plot = output.plot or chart
    output.check(*given.inputs, given.curves)
    angles = given.angles(MOST_ONE_BY_ONE)
    drawing = parsing.drawing(given.drawing, given.curve_count, given.slope_rule)
    if tolerance_km is not None:
        number("--tolerance-km", tolerance_km, 0, 1e9, "km")
    setup, modes, family = given.with_family()
    if convergence:
        if len(angles) > 1 or family or tolerance_km is not None:
            raise InputError(
                "--convergence is for one ray; give one angle, and no --curves or --tolerance-km"
            )
        return _convergence(output, setup, modes, angles.item(), given.azimuth)

    records, shown = [], []
    with progress_bar("Comparing", len(modes) * len(angles)) as advance:
        for mode in modes:
            fan = pv.construct_fan(
                setup, mode, angles, given.azimuth, drawing=drawing, curves=family
            )
            for index, pair in enumerate(map(beside_numeric, counted(fan, advance))):
                records.append(_pair_record(pair))
                if output.plot and index % _plot_stride(len(fan)) == 0:
                    shown.append(pair)
    output.draw(lambda: pv.figures.comparison_figure(shown))
    rows = list(map(_pair_row, records))
    output.finish(setup, {"rays": records}, rows, _pair_table(setup, rows))
    worst = max(map(_disagreement_km, rows))
    if tolerance_km is not None and worst > tolerance_km:
        say(f"the methods differ by {worst:.4g} km, more than the tolerance of {tolerance_km:g} km")
        raise typer.Exit(1)


def _pair_record(pair: pv.Comparison) -> Record:
    drawn, traced = ray_records(pair.constructed, pair.numeric)
    difference = {
        n: None if None in (drawn[n], traced[n]) else pair.difference_km(n) for n in MEASURES
    }
    difference["absorption_db"] = pair.constructed.absorption_db - pair.numeric.absorption_db
    return record_of(pair.constructed, *LAUNCH_KEYS) | {
        "construction": drawn,
        "numeric": traced,
        "difference": difference,
        "largest_distance_km": pair.largest_distance_km,
    }


def _pair_row(record: Record) -> Record:
    """A pair's record made flat, without what the two rays have in common."""
    row = {key: record[key] for key in (*LAUNCH_KEYS, "largest_distance_km")} | {
        f"{part}_{key}": value
        for part in (*METHODS, "difference")
        for key, value in record[part].items()
        if key not in (*LAUNCH_KEYS, "method")
    }
    # The absorption comes last, after the columns that release 1.0.0 had.
    return dict(sorted(row.items(), key=lambda item: item[0].endswith("absorption_db")))


def _disagreement_km(row: Record) -> float:
    """What `--tolerance-km` limits: the distance between the paths, landings and apexes."""
    if row["construction_outcome"] != row["numeric_outcome"]:
        return math.inf
    places = (abs(row[f"difference_{name}"] or 0) for name in MEASURES if "path" not in name)
    return float(max(row["largest_distance_km"], *places))


def _pair_table(setup: Setup, rows: Sequence[Record]) -> Iterator[str]:
    """Differences are in metres, and a ray that does not land has its outcome for a range."""
    shown = [
        row
        | {key: row[key] and 1e3 * row[key] for key, _, _ in _METRE_COLUMNS}
        | {f"{m}_range_km": row[f"{m}_outcome"] for m in METHODS if row[f"{m}_outcome"] != "landed"}
        for row in rows
    ]
    columns = [
        MODE_COLUMN,
        INCIDENCE_COLUMN,
        Column("construction_range_km", "drawn/range/km", 4),
        Column("numeric_range_km", "numeric/range/km", 4),
        *_METRE_COLUMNS,
    ]
    if setup.collisions:
        columns.append(Column("difference_absorption_db", "loss/diff./dB", 4))
    return table(shown, columns)


def _convergence(
    output: Output, setup: Setup, modes: Sequence[Mode], angle: float, azimuth: float
) -> None:
    found = {mode: pv.convergence(setup, mode, angle, azimuth) for mode in modes}
    records = [{"mode": mode} | record_of(result) for mode in modes for result in found[mode]]
    rows = [row for record in records for row in rows_of(record)]
    titled = {f"{mode} ray at {angle:g}°": found[mode] for mode in modes}
    output.draw(lambda: pv.figures.studies.convergence_figure(titled))
    columns = [
        Column("mode", "mode"),
        Column("drawing", "drawing"),
        Column("curves", "curves", 0),
        Column("error_km", "error km", 4),
        Column("order", "fitted order", 2),
    ]
    output.finish(setup, {"convergence": records}, rows, table(rows, columns))
