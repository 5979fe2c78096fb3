"""`wave`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from poeverlein.cli import options
from poeverlein.cli.output import Column, Output, table
from poeverlein.cli.progress import counted, progress_bar
from poeverlein.cli.setups import SetupOptions
from poeverlein.fans.fan import draw_fan
from poeverlein.files.results import WAVE_KEYS, field_records, matrix_columns, wave_record
from poeverlein.fullwave.beam import check_width
from poeverlein.fullwave.wave import full_wave
from poeverlein.rays.ray import Endings
from poeverlein.rays.table_caveats import warn_of_edges

MOST_WAVES = 2000

_HEADINGS = (
    "mode/",
    "incid./deg",
    "azimuth/deg",
    "returns/",
    "as O/",
    "as X/",
    "passes/",
    "absorbed/",
)


def wave(
    given: SetupOptions,
    mode: options.ModeText = None,
    incidence: options.Incidence = None,
    elevation: options.Elevation = None,
    azimuth: options.Azimuth = 0.0,
    beam_deg: Annotated[
        float | None,
        Option(metavar="DEG", help="Send a beam of this full width at half power, up to 10."),
    ] = None,
    form: options.Format = "table",
    plot: options.Plot = None,
    path: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write the field strength against height: .csv or .json."),
    ] = None,
) -> None:
    """Solve Maxwell's equations for a plane wave or a beam.

    It gives the shares of the power that return, pass through and are absorbed. For one angle,
    --plot shows the field strength; for several, the returned power. A beam's field strength is
    that of the plane wave along its axis.

    \b
    Example:
      poeverlein wave --mode O --incidence 9:17:0.25 --azimuth 180 --plot a.png
    """
    output, modes = Output(form, plot, path, given.inputs), options.modes(mode)
    angles, setup = options.angles(incidence, elevation, MOST_WAVES), given.setup()
    if beam_deg is not None:  # before the steeper beams are solved in vain
        check_width(beam_deg, angles.max())
    with progress_bar("Solving", len(angles)) as advance:
        by_angle = [
            [full_wave(setup, m, angle, azimuth, beam_deg=beam_deg) for m in modes]
            for angle in counted(angles.tolist(), advance)
        ]
    waves = [wave for of_mode in zip(*by_angle, strict=True) for wave in of_mode]
    warn_of_edges(Endings.of([draw_fan(setup, m, angles, azimuth)]) for m in modes)
    output.keep_points(setup, map(field_records, waves), len(waves))
    if plot:
        from poeverlein.figures import plot_returned, wave_figure

        output.draw(lambda: plot_returned(waves) if len(angles) > 1 else wave_figure(*waves))
    records = [wave_record(wave) | {"beam_deg": beam_deg} for wave in waves]
    rows = [
        {key: getattr(w, key) for key in WAVE_KEYS} | matrix_columns(w) | {"beam_deg": beam_deg}
        for w in waves
    ]
    columns = list(map(Column, WAVE_KEYS, _HEADINGS, (None, 3, 1, 5, 5, 5, 5, 5)))
    output.finish(setup, {"waves": records}, rows, lambda: table(records, columns))
