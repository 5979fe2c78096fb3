"""`aim`, `window`, `dead-zone`, `reciprocity` and `wave`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import poeverlein as pv
from poeverlein.cli import parsing
from poeverlein.cli.options import METHOD, MODE, option, subcommand
from poeverlein.cli.output import (
    INCIDENCE_COLUMN,
    MODE_COLUMN,
    Column,
    PathOutput,
    PlotOutput,
    say,
    table,
    wrap,
)
from poeverlein.cli.progress import counted, progress_bar
from poeverlein.cli.ray_commands import ray_table
from poeverlein.cli.setup_options import LaunchOptions, SetupOptions
from poeverlein.display import Record, record_of
from poeverlein.fans.fan import draw_fan
from poeverlein.files.ray_records import RAY_KEYS, field_records, ray_records, wave_record, wave_row
from poeverlein.fullwave.beam import check_width
from poeverlein.links.reciprocity import ANTENNAS
from poeverlein.paper.statements.receiver import RECEIVER_KM
from poeverlein.rays.table_caveats import warn_of_edges

MOST_ZONES, MOST_WAVES = 50, 2000
"""Of one mode. Each takes up to a second or so."""

_BEARING = option("--azimuth DEG", "The receiver's bearing, clockwise from magnetic north.", 0.0)
_WINDOW_LABELS = {
    "window_incidence_deg": "incidence of the window (deg)",
    "azimuth_deg": "azimuth (deg)",
    "z_apex_height_km": "apex of the Z ray (km)",
    "resonance_height_km": "height of the resonance (km)",
    "blind_spot_km": "range of the blind spot (km)",
}
_ZONE_COLUMNS = (
    MODE_COLUMN,
    Column("frequency_mhz", "frequency/MHz", 4),
    Column("shape", "shape/"),
    Column("north_south_km", "north-south/km", 1),
    Column("west_east_km", "west-east/km", 1),
    Column("area_km2", "area/km2", 0),
)
_SPLIT_COLUMNS = (
    Column("direction", "direction/"),
    Column("mode", "path/"),
    INCIDENCE_COLUMN,
    Column("azimuth_deg", "azimuth/deg", 3),
    Column("sent_o", "sent/as O", 4),
    Column("sent_x", "sent/as X", 4),
    Column("received", "received/", 4),
    Column("through", "through/", 4),
)
_WAVE_COLUMNS = (
    MODE_COLUMN,
    INCIDENCE_COLUMN,
    Column("azimuth_deg", "azimuth/deg", 1),
    Column("returned", "returns/", 5),
    Column("returned_o", "as O/", 5),
    Column("returned_x", "as X/", 5),
    Column("transmitted", "passes/", 5),
    Column("absorbed", "absorbed/", 5),
)


@subcommand
def aim(
    given: SetupOptions,
    output: PathOutput,
    range_km: float = option("--range-km KM", "The receiver's distance.", ...),
    azimuth: float = _BEARING,
    mode: str = MODE,
    method: str = METHOD,
) -> None:
    """Find the single hops to a receiver, on a flat Earth.

    Each ray's azimuth is corrected for its sideways drift. Add --earth curved for a sphere, or use
    `link` for several hops, their strength and the MUF.

    \b
    Example:
      poeverlein aim --range-km 268
    """
    output.check(*given.inputs)
    modes, setup = parsing.modes(mode), given.setup()
    with progress_bar("Aiming", len(modes)) as advance:
        aims = [
            pv.aim(setup, wave, range_km, azimuth, method=method.lower())
            for wave in counted(modes, advance)
        ]
    rays = [ray for found in aims for ray in found.rays]
    misses = [_why_none(found) for found in aims if not found.rays]
    if misses and output.form != "table":
        say("\n".join(misses))
    records, lines = list(ray_records(*rays)), list(map(wrap, misses))
    if rays:
        output.draw(lambda: pv.figures.rays_figure(rays))
        lines = [*ray_table(setup, lambda: records, with_azimuth=True), *lines]
    elif output.plot:
        say(f"note: there is no ray to draw, so {output.plot} is not written")
    output.keep_paths(setup, rays, len(rays))
    content = {
        "range_km": range_km,
        "bearing_deg": azimuth,
        "skip_distance_km": {found.mode: found.skip_distance_km for found in aims},
        "rays": records,
    }
    output.finish(setup, content, records, lines, RAY_KEYS)


def _why_none(found: pv.Aim) -> str:
    start, skip_km = f"No {found.mode} ray lands at {found.range_km:g} km", found.skip_distance_km
    if skip_km is None:
        return f"{start}: every ray escapes."
    if found.range_km < skip_km:
        return f"{start}: that is inside the skip zone. The skip distance is {skip_km:.1f} km."
    return f"{start}: it lies in a gap between the landings, which begin at {skip_km:.1f} km."


@subcommand
def window(given: SetupOptions, output: PathOutput, method: str = METHOD) -> None:
    """Follow the one O ray that passes X = 1.

    This is the paper's special case, at the edge of the cone of cusped rays. X = 1 is where the
    plasma frequency is the wave's, and where the neighbouring O rays turn back.

    \b
    Example:
      poeverlein window --plot window.png
    """
    output.check(*given.inputs)
    setup = given.setup()
    with progress_bar("Tracing"):
        found = pv.window(setup, method=method.lower())
    output.draw(lambda: pv.figures.window_figure(found))
    rays = [ray for ray in (found.ray, found.poleward_ray) if ray]
    output.keep_paths(setup, rays, len(rays))
    row = record_of(found, *_WINDOW_LABELS) | {
        "outcome": found.ray and found.ray.outcome,
        "note": found.note,
    }
    figures = [{"name": label, "value": row[key]} for key, label in _WINDOW_LABELS.items()]
    _empty_heading, *lines = table(figures, [Column("name", ""), Column("value", "", 3)])
    lines.append(found.note)
    if found.poleward_ray:
        lines.append(
            "Toward the pole, ray theory holds only up to X = 1; it cannot say how the power "
            "divides there."
        )
    output.finish(setup, row | {"rays": list(ray_records(*rays))}, [row], map(wrap, lines))


@subcommand
def dead_zone(given: SetupOptions, output: PlotOutput, mode: str = MODE) -> None:
    """Map the ground that no reflected ray reaches.

    It needs a layer with a peak. Here --frequency-mhz also takes a list or a range.

    \b
    Example:
      poeverlein dead-zone --layer parabolic:3.75,300,100 --mode O \\
        --frequency-mhz 3.75,3.76,3.9 --plot zones.png
    """
    output.check(*given.inputs)
    modes, frequencies = parsing.modes(mode), given.frequencies(MOST_ZONES)
    setup = given.setup(sweep=True)
    setups = [replace(setup, frequency_mhz=f) for f in frequencies] or [setup]
    with progress_bar("Mapping", len(modes) * len(setups)) as advance:
        zones = [pv.dead_zone(each, wave) for wave in modes for each in counted(setups, advance)]
    output.draw(lambda: pv.figures.plot_dead_zones(zones))
    rows = list(map(_zone_record, zones))
    keys = [column.key for column in _ZONE_COLUMNS]
    output.finish(setup, {"zones": rows}, rows, table(rows, _ZONE_COLUMNS), keys)


def _zone_record(zone: pv.DeadZone) -> Record:
    return {
        "mode": zone.mode,
        "frequency_mhz": zone.setup.frequency_mhz,
        "shape": "none" if zone.geometry.is_empty else "area" if zone.area_km2 else "line",
        **record_of(zone, "north_south_km", "west_east_km", "area_km2", "geometry"),
    }


@subcommand
def reciprocity(
    given: SetupOptions,
    output: PlotOutput,
    range_km: float = option("--range-km KM", "The receiver's distance.", RECEIVER_KM),
    azimuth: float = _BEARING,
    antenna: str = option(
        "--antenna KIND",
        f"The polarisation at both ends: {', '.join(ANTENNAS)}, or a linear tilt in degrees.",
        "vertical",
    ),
) -> None:
    """Split a link's power into O and X, out and back.

    By default the link is that of the paper's Fig. 5.

    \b
    Example:
      poeverlein reciprocity --antenna 45
    """
    output.check(*given.inputs)
    setup = given.setup()
    kind: str | float = antenna.lower()
    if kind not in ANTENNAS:
        form = f"{', '.join(ANTENNAS)} or a tilt in degrees"
        (kind,) = parsing.fixed_numbers("--antenna", antenna, form, 1)
    with progress_bar("Aiming"):
        splits = pv.reciprocity(setup, range_km, azimuth, kind)
    if not splits:
        raise pv.InputError(f"no ray lands at {range_km:g} km; see `aim` for the skip distance")
    output.draw(lambda: pv.figures.plot_reciprocity(splits))
    rows = [record_of(split) | {"through": split.through} for split in splits]
    content = {"range_km": range_km, "antenna": kind, "splits": rows}
    output.finish(setup, content, rows, table(rows, _SPLIT_COLUMNS))


class _FieldOutput(PlotOutput):
    path: Path | None = option(
        "--path FILE", "Write the field strength against height: .csv or .json."
    )


@subcommand
def wave(
    given: LaunchOptions,
    output: _FieldOutput,
    mode: str = MODE,
    beam_deg: float | None = option(
        "--beam-deg DEG", "Send a beam of this full width at half power, up to 10."
    ),
) -> None:
    """Solve Maxwell's equations for a plane wave or a beam.

    It gives the shares of the power that return, pass through and are absorbed. For one angle,
    --plot shows the field strength; for several, the returned power. A beam's field strength is
    that of the plane wave along its axis.

    \b
    Example:
      poeverlein wave --mode O --incidence 9:17:0.25 --azimuth 180 --plot a.png
    """
    output.check(*given.inputs)
    modes, angles, setup = parsing.modes(mode), given.angles(MOST_WAVES), given.setup()
    if beam_deg is not None:  # before the steeper beams are solved in vain
        check_width(beam_deg, angles.max())
    with progress_bar("Solving", len(angles)) as advance:
        by_angle = [
            [pv.full_wave(setup, m, angle, given.azimuth, beam_deg=beam_deg) for m in modes]
            for angle in counted(angles.tolist(), advance)
        ]
    waves = [wave for of_mode in zip(*by_angle, strict=True) for wave in of_mode]
    warn_of_edges(draw_fan(setup, m, angles, given.azimuth) for m in modes)
    output.keep_paths(setup, waves, len(waves), field_records)
    output.draw(
        lambda: (
            pv.figures.plot_returned(waves) if len(angles) > 1 else pv.figures.wave_figure(*waves)
        )
    )
    content = {"waves": list(map(wave_record, waves))}
    output.finish(setup, content, map(wave_row, waves), table(waves, _WAVE_COLUMNS))
