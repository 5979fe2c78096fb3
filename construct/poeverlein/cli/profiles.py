"""`profile` and `ionogram`."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import numpy as np
import typer

from poeverlein.cli import options
from poeverlein.cli.output import Column, Output, say, table, wrap
from poeverlein.cli.progress import counted, progress_bar
from poeverlein.cli.rays import ABSORPTION
from poeverlein.cli.setups import SetupOptions, columns_read, critical_mhz, peak_of
from poeverlein.errors import InputError
from poeverlein.files.profiles.trimming import suspicious_edges
from poeverlein.files.results import Record, rows_of
from poeverlein.medium.profiles import TabulatedProfile
from poeverlein.medium.setup import Setup
from poeverlein.paper.case import PAPER
from poeverlein.studies import ionogram as sounding

if TYPE_CHECKING:
    from poeverlein.files.profiles.reader import ProfileFile
    from poeverlein.files.profiles.rows import MeasuredTrace

_MOST_LISTED = 500


def profile(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="A table, or an instrument's or a model's file."),
    ] = None,
    record: options.Record = None,
    columns: options.Columns = None,
    units: options.Units = None,
    heights: options.Heights = None,
    place: options.Place = None,
    date: options.Date = None,
    f107: options.SolarFlux = None,
    form: options.Format = "table",
    plot: options.Plot = None,
) -> None:
    """Show how a profile file is read, or the model's profile of a place.

    With --format csv it prints the rows, in km and m-3.

    \b
    Example:
      poeverlein profile data/valley.csv --plot valley.png
    """
    output = Output(form, plot, inputs=[file])
    if file is None and f107 is None:
        raise InputError("there is no profile to show; give a FILE, or --place, --date and --f107")
    given = SetupOptions(
        profile=file,
        record=record,
        columns=columns,
        units=units,
        heights=heights,
        place=place,
        date=date,
        f107=f107,
    )
    read, setup = _read(given)
    table_of = read.profile
    for edge in suspicious_edges(table_of):
        options.caution(edge)
    if output.form == "csv":
        say(f"note: read {columns_read(read.columns, read.units)}; {peak_of(table_of)}")
    if plot:
        from poeverlein.figures import plot_profile

        output.draw(lambda: plot_profile(table_of))
    content = {
        "kind": read.kind,
        "record": read.record,
        "records": read.records,
        "labels": read.labels,
        "columns": read.columns,
        "units": read.units,
        "rows": len(table_of.height_km),
        "peak_density_m3": table_of.peak_density_m3,
        "peak_height_km": table_of.peak_height_km,
        "critical_frequency_mhz": critical_mhz(table_of),
        "gyrofrequency_mhz": read.gyrofrequency_mhz,
        "dip_deg": read.dip_deg,
    }
    lines = _summary(read)
    if read.records > 1:
        lines += ["", *_listing(read.labels)] if record is None else [read.labels[record - 1]]
    rows = rows_of({"height_km": table_of.height_km, "density_m3": table_of.density_m3})
    output.finish(setup, content, rows, lambda: "\n".join(lines).rstrip())


def _read(given: SetupOptions) -> "tuple[ProfileFile, Setup]":
    """The file, with the field of a place if one is given; or the place's model, as if a file."""
    from poeverlein.files.profiles.reader import ProfileFile

    options.not_both("a file", given.profile, "--f107", given.f107)
    if given.file and (given.place, given.date) == (None, None):
        return given.file, given.file.applied_to(PAPER)
    setup = given.setup()
    gyro, dip = setup.gyrofrequency_mhz, setup.dip_deg
    if given.file:
        return replace(given.file, gyrofrequency_mhz=gyro, dip_deg=dip), setup
    model, labels = cast(TabulatedProfile, setup.profile), (str(given.date),)
    names = "height", "electron density"
    return ProfileFile(model, "PyIRI", ("km", "m-3"), 1, 1, gyro, dip, (), (), labels, names), setup


def _summary(read: "ProfileFile") -> list[str]:
    table_of = read.profile
    low, high = table_of.height_km[[0, -1]]
    lines = [
        f"{read.kind}, record {read.record} of {read.records}",
        columns_read(read.columns, read.units),
        f"{len(table_of.height_km)} rows from {low:g} to {high:g} km",
        peak_of(table_of),
    ]
    if read.dip_deg is not None:
        lines.append(
            f"gyrofrequency {read.gyrofrequency_mhz:.4g} MHz, dip {read.dip_deg:.4g} degrees"
        )
    lines += [
        f"measured {t.layer} {t.mode} trace of {len(t.frequency_mhz)} points" for t in read.traces
    ]
    return [*lines, *map(wrap, read.notes)]


def _listing(labels: tuple[str, ...]) -> list[str]:
    lines = [f"{n:6}  {label}".rstrip() for n, label in enumerate(labels[:_MOST_LISTED], 1)]
    if len(labels) > _MOST_LISTED:
        lines.append(f"and {len(labels) - _MOST_LISTED} more, which --format json lists")
    return ["record", *lines]


def ionogram(
    given: SetupOptions,
    mode: options.ModeText = None,
    method: options.MethodText = "construction",
    form: options.Format = "table",
    plot: options.Plot = None,
) -> None:
    """Virtual height against frequency, from vertical rays.

    Here --frequency-mhz also takes a list or a range; by default it sweeps up to the layer's
    penetration. An SAO file's measured traces are compared with the result.

    \b
    Example:
      poeverlein ionogram --layer chapman:6,300,50 --frequency-mhz 2:7:0.5
    """
    output, modes = Output(form, plot, inputs=given.inputs), options.modes(mode)
    asked, setup = given.frequencies(sounding.MAX_FREQUENCIES), given.setup(sweep=True)
    frequencies = asked or sounding.sweep_mhz(setup).tolist()
    traces = [trace for trace in given.file.traces if trace.mode in modes] if given.file else []
    echoes: list[sounding.Echo] = []
    with progress_bar("Sounding", len(modes) * len(frequencies) + len(traces)) as advance:
        for wave in modes:
            echoes += sounding.ionogram(
                setup, wave, frequencies, method=method.lower(), progress=advance
            )
        measured = [_against(setup, trace) for trace in counted(traces, advance)]
    if plot:
        from poeverlein.figures import plot_ionogram

        output.draw(lambda: plot_ionogram(echoes, traces))
    rows = [asdict(echo) for echo in echoes]
    headings = (
        "mode/",
        "frequency/MHz",
        "outcome/",
        "virtual/height/km",
        "true/height/km",
        "deflection/north/km",
    )
    columns = list(map(Column, rows[0], headings, (None, 3, None, 2, 2, 2)))
    if setup.collisions:
        columns.append(ABSORPTION)
    verdicts = [
        f"Measured {m['layer']} {m['mode']} trace: median difference "
        f"{m['median_difference_km']:.1f} km "
        f"over {m['points']} points."
        for m in measured
        if m["points"]
    ]
    for verdict in verdicts if output.form == "csv" else ():
        say(verdict)
    content = {"echoes": rows, "measured": measured}
    output.finish(setup, content, rows, lambda: "\n".join([table(rows, columns), *verdicts]))


def _against(setup: Setup, trace: "MeasuredTrace") -> Record:
    difference = sounding.trace_difference_km(
        setup, trace.mode, trace.frequency_mhz, trace.virtual_height_km
    )
    median = float(np.median(abs(difference))) if len(difference) else None
    return {
        "layer": trace.layer,
        "mode": trace.mode,
        "points": len(difference),
        "median_difference_km": median,
    }
