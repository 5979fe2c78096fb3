"""`profile` and `ionogram`."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from poeverlein.cli import options
from poeverlein.cli.output import Column, Output, progress_bar, say, table, wrap
from poeverlein.cli.setups import SetupOptions
from poeverlein.files.profiles.reader import read_profile
from poeverlein.files.profiles.rows import MeasuredTrace
from poeverlein.files.results import Record, rows_of
from poeverlein.medium.constants import DENSITY_PER_MHZ2
from poeverlein.medium.setup import Setup
from poeverlein.paper.case import PAPER
from poeverlein.studies import ionogram as sounding


def profile(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A table, IRI listing, SAO or ionPrf file.")
    ],
    record: options.Record = None,
    columns: options.Columns = None,
    units: options.Units = None,
    form: options.Format = "table",
    plot: options.Plot = None,
) -> None:
    """Show how a profile file is read.

    With --format csv it prints the rows, in km and m-3.

    \b
    Example:
      poeverlein profile data/valley.csv --plot valley.png
    """
    output = Output(form, plot, inputs=[file])
    read = read_profile(file, record=record, columns=columns, units=units)
    table_of = read.profile
    if plot:
        from poeverlein.figures import plot_profile

        output.draw(lambda: plot_profile(table_of))
    critical = math.sqrt(table_of.peak_density_m3 / DENSITY_PER_MHZ2)
    content = {
        "kind": read.kind,
        "record": read.record,
        "records": read.records,
        "units": read.units,
        "rows": len(table_of.height_km),
        "peak_density_m3": table_of.peak_density_m3,
        "peak_height_km": table_of.peak_height_km,
        "critical_frequency_mhz": critical,
        "gyrofrequency_mhz": read.gyrofrequency_mhz,
        "dip_deg": read.dip_deg,
    }
    low, high = table_of.height_km[[0, -1]]
    lines = [
        f"{read.kind}, record {read.record} of {read.records}, in {' and '.join(read.units)}",
        f"{content['rows']} rows from {low:g} to {high:g} km",
        f"peak {table_of.peak_density_m3:.5g} m-3 ({critical:.3f} MHz) at "
        f"{table_of.peak_height_km:g} km",
        *[f"gyrofrequency {read.gyrofrequency_mhz} MHz, dip {read.dip_deg} degrees"]
        * (read.dip_deg is not None),
        *(
            f"measured {t.layer} {t.mode} trace of {len(t.frequency_mhz)} points"
            for t in read.traces
        ),
        *map(wrap, read.notes),
    ]
    rows = rows_of({"height_km": table_of.height_km, "density_m3": table_of.density_m3})
    output.finish(read.applied_to(PAPER), content, rows, lambda: "\n".join(lines))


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
    output, modes = Output(form, plot, inputs=[given.profile]), options.modes(mode)
    asked, setup = given.frequencies(sounding.MAX_FREQUENCIES), given.setup(sweep=True)
    frequencies = asked or sounding.sweep_mhz(setup).tolist()
    traces = [trace for trace in given.file.traces if trace.mode in modes] if given.file else []
    echoes: list[sounding.Echo] = []
    with progress_bar(
        "Sounding", len(modes) * len(frequencies) + len(traces), len(frequencies) > 20
    ) as advance:
        for wave in modes:
            echoes += sounding.ionogram(
                setup, wave, frequencies, method=method.lower(), progress=advance
            )
        measured = [_against(setup, trace) for trace in traces]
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


def _against(setup: Setup, trace: MeasuredTrace) -> Record:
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
