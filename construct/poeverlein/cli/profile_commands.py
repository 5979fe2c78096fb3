"""`profile` and `ionogram`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import cast

import numpy as np
from typer import Argument

import poeverlein as pv
from poeverlein.cli import parsing
from poeverlein.cli.options import METHOD, MODE, subcommand
from poeverlein.cli.output import (
    ABSORPTION_COLUMN,
    MODE_COLUMN,
    Column,
    PlotOutput,
    say,
    table,
    wrap,
)
from poeverlein.cli.progress import counted, progress_bar
from poeverlein.cli.setup_options import (
    ProfileOptions,
    SetupOptions,
    columns_read,
    peak_of,
    what_was_read,
)
from poeverlein.display import Record, record_of, rows_of
from poeverlein.errors import warn
from poeverlein.files.profiles.trimming import suspicious_edges
from poeverlein.medium.constants import plasma_mhz
from poeverlein.studies.ionogram import MAX_FREQUENCIES, sweep_mhz, trace_difference_km

_MOST_LISTED = 500
_ECHO_COLUMNS = (
    MODE_COLUMN,
    Column("frequency_mhz", "frequency/MHz", 3),
    Column("outcome", "outcome/"),
    Column("virtual_height_km", "virtual/height/km", 2),
    Column("reflection_height_km", "true/height/km", 2),
    Column("deflection_north_km", "deflection/north/km", 2),
)


class _FileAsArgument(ProfileOptions):
    profile: Path | None = Argument(
        None, metavar="FILE", help="A table, or an instrument's or a model's file."
    )


@subcommand
def profile(given: _FileAsArgument, output: PlotOutput) -> None:
    """Show how a profile file is read, or a place's model profile.

    With --format csv it prints the rows, in km and m-3.

    \b
    Example:
      poeverlein profile data/valley.csv --plot valley.png
    """
    output.check(given.profile)
    if given.profile is None and given.f107 is None:
        raise pv.InputError(
            "there is no profile to show; give a FILE, or --place, --date and --f107"
        )
    parsing.not_both("a file", given.profile, "--f107", given.f107)
    if given.file and (given.place, given.date) == (None, None):
        read, setup = given.file, given.file.applied_to(pv.PAPER)
    else:
        read, setup = _at_place(given)
    layer = read.profile
    for edge in suspicious_edges(layer):
        warn(edge)
    if output.form == "csv":
        say(f"note: {what_was_read(read)}")
    output.draw(lambda: pv.figures.plot_profile(layer))
    content = {
        **record_of(read, "kind", "record", "records", "labels", "columns", "units"),
        "rows": len(layer.height_km),
        **record_of(layer, "peak_density_m3", "peak_height_km"),
        "critical_frequency_mhz": plasma_mhz(layer.peak_density_m3),
        **record_of(read, "gyrofrequency_mhz", "dip_deg"),
    }
    text = "\n".join(_summary(read, given.record)).rstrip()
    output.finish(setup, content, rows_of(record_of(layer)), [text])


def _at_place(given: ProfileOptions) -> tuple[pv.ProfileFile, pv.Setup]:
    """The file with the place's field; or else the place's model, as if it were a file."""
    setup, _ = given.applied_to(pv.PAPER)
    field = record_of(setup, "gyrofrequency_mhz", "dip_deg")
    say(
        f"note: using gyrofrequency {setup.gyrofrequency_mhz:.4g} MHz and "
        f"dip {setup.dip_deg:.4g} degrees from IGRF"
    )
    if given.file:
        return replace(given.file, **field), setup
    model = pv.ProfileFile(
        cast(pv.TabulatedProfile, setup.profile),
        "PyIRI",
        ("km", "m-3"),
        record=1,
        records=1,
        traces=(),
        notes=(),
        labels=(str(given.date),),
        columns=("height", "electron density"),
        **field,
    )
    return model, setup


def _summary(read: pv.ProfileFile, record: int | None) -> Iterator[str]:
    """What was read. Of a file with several records, it lists them unless one was chosen."""
    height_km = read.profile.height_km
    yield f"{read.kind}, record {read.record} of {read.records}"
    yield columns_read(read.columns, read.units)
    yield f"{len(height_km)} rows from {height_km[0]:g} to {height_km[-1]:g} km"
    yield peak_of(read.profile)
    if read.dip_deg is not None:
        yield f"gyrofrequency {read.gyrofrequency_mhz:.4g} MHz, dip {read.dip_deg:.4g} degrees"
    for trace in read.traces:
        yield f"measured {trace.layer} {trace.mode} trace of {len(trace.frequency_mhz)} points"
    yield from map(wrap, read.notes)
    if read.records == 1:
        return
    if record is not None:
        yield read.labels[record - 1]
        return
    yield "\nrecord"
    for number, label in enumerate(read.labels[:_MOST_LISTED], 1):
        yield f"{number:6}  {label}".rstrip()
    if len(read.labels) > _MOST_LISTED:
        yield f"and {len(read.labels) - _MOST_LISTED} more, which --format json lists"


@subcommand
def ionogram(
    given: SetupOptions, output: PlotOutput, mode: str = MODE, method: str = METHOD
) -> None:
    """Find the virtual height against frequency, from vertical rays.

    Here --frequency-mhz also takes a list or a range; by default it sweeps up to the layer's
    penetration. An SAO file's measured traces are compared with the result.

    \b
    Example:
      poeverlein ionogram --layer chapman:6,300,50 --frequency-mhz 2:7:0.5
    """
    output.check(*given.inputs)
    modes, asked = parsing.modes(mode), given.frequencies(MAX_FREQUENCIES)
    setup = given.setup(sweep=True)
    frequencies = asked or sweep_mhz(setup)
    traces = [trace for trace in given.file.traces if trace.mode in modes] if given.file else []
    echoes: list[pv.Echo] = []
    with progress_bar("Sounding", len(modes) * len(frequencies) + len(traces)) as advance:
        for wave in modes:
            echoes += pv.ionogram(setup, wave, frequencies, method=method.lower(), progress=advance)
        measured = [_against(setup, trace) for trace in counted(traces, advance)]
    output.draw(lambda: pv.figures.plot_ionogram(echoes, traces))
    columns = (*_ECHO_COLUMNS, ABSORPTION_COLUMN) if setup.collisions else _ECHO_COLUMNS
    remarks = [
        f"Measured {m['layer']} {m['mode']} trace: median difference "
        f"{m['median_difference_km']:.1f} km over {m['points']} points."
        for m in measured
        if m["points"]
    ]
    if remarks and output.form == "csv":
        say("\n".join(remarks))
    content = {"echoes": echoes, "measured": measured}
    output.finish(setup, content, echoes, [*table(echoes, columns), *remarks])


def _against(setup: pv.Setup, trace: pv.MeasuredTrace) -> Record:
    difference = trace_difference_km(
        setup, trace.mode, trace.frequency_mhz, trace.virtual_height_km
    )
    median = np.median(abs(difference)) if len(difference) else None
    return record_of(trace, "layer", "mode") | {
        "points": len(difference),
        "median_difference_km": median,
    }
