"""`link`."""

import math
import os
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

import poeverlein as pv
from poeverlein import InputError, Route, Setup
from poeverlein.cli import parsing
from poeverlein.cli.options import MODE, option, subcommand
from poeverlein.cli.output import MODE_COLUMN, Column, Output, PlotOutput, say, table, wrap
from poeverlein.cli.progress import progress_bar
from poeverlein.cli.setup_options import SetupOptions
from poeverlein.display import Record, record_of, rows_of
from poeverlein.errors import number, whole_number
from poeverlein.links import search
from poeverlein.links.circuit import Circuit, Link
from poeverlein.links.hours import MAX_HOURS
from poeverlein.links.strength import FAINT_DB
from poeverlein.medium.setup import is_endless
from poeverlein.places.coordinates import Place
from poeverlein.places.route import amended
from poeverlein.studies.ionogram import critical_frequency_mhz

_SEARCHES_PER_WORKER, _MOST_WORKERS = 12, 8
"""Fewer searches, each of one frequency in one medium, would not repay a process's start."""

_SEARCHES_PER_MUF = 3
"""Finding a MUF takes about as long as this many searches."""

_COLUMNS = (
    MODE_COLUMN,
    Column("frequency_mhz", "freq./MHz", 3),
    Column("label", "path/"),
    Column("branch", "ray/"),
    Column("elevation_deg", "elev./deg", 3),
    Column("bearing_deg", "true/bearing/deg", 3),
    Column("azimuth_deg", "magnetic/bearing/deg", 3),
    Column("apex_height_km", "apex/km", 1),
    Column("delay_ms", "delay/ms", 4),
    Column("absorption_db", "absorbed/dB", 3),
    Column("path_loss_db", "path/loss/dB", 1),
    Column("remark", ""),
)
_HOUR_COLUMNS = (
    Column("hour_ut", "hour/UT", 2),
    MODE_COLUMN,
    Column("muf_mhz", "MUF/MHz", 2),
    Column("label", "path/"),
)


class LinkOptions(SetupOptions):
    """The set-up and the two ends. Their midpoint stands in for `--place`."""

    earth: str = option("--earth flat|curved", "The ground.", "curved")
    transmitter: str | None = option(
        "--from LAT,LON", "In place of those two, the transmitter: 48.1,11.6 or 33.9S,18.4E."
    )
    receiver: str | None = option("--to LAT,LON", "The receiver. Both need --date.")
    range_km: float | None = option("--range-km KM", "The receiver's distance.")
    azimuth: float | None = option(
        "--azimuth DEG", "Its bearing, clockwise from magnetic north.  [default: 0]"
    )

    @cached_property
    def route(self) -> Route | None:
        """The way between the two places, if they are given."""
        if self.transmitter is None and self.receiver is None:
            return None
        if self.transmitter is None or self.receiver is None:
            raise InputError("a link has two ends; give both --from LAT,LON and --to LAT,LON")
        others = {"--range-km": self.range_km, "--azimuth": self.azimuth, "--place": self.place}
        for name, value in others.items():
            parsing.not_both("--from", self.transmitter, name, value)
        ends = Place.of("--from", self.transmitter), Place.of("--to", self.receiver)
        if self.date is None:
            raise InputError("--from and --to need a date; add --date 2026-06-21T12:00")
        return pv.route(*ends, self.date, self.f107)

    def located(self, base: Setup) -> Setup | None:
        return self.route.applied_to(base) if self.route else super().located(base)

    def way(self, setup: Setup) -> float | Route:
        """The route with what the options have made of its midpoint, or else the range."""
        if self.route:
            return amended(self.route, setup, partial(self._amend, setup))
        if self.range_km is None:
            raise InputError("there is no receiver; give --from and --to, or --range-km")
        return number("--range-km", self.range_km, *search.RANGE_LIMITS_KM, "km")

    def _amend(self, midpoint: Setup, model: Setup) -> Setup:
        """Do to the model elsewhere what the options have done to it at the midpoint."""
        profile = self.cut(model).profile
        if isinstance(midpoint.profile, pv.LayerSum):  # the model's is its last layer
            profile = pv.LayerSum((*midpoint.profile.layers[:-1], profile))
        return replace(model, profile=profile, **self.changes)


@subcommand
def link(
    given: LinkOptions,
    output: PlotOutput,
    mode: str = MODE,
    max_hops: int | None = option(
        "--max-hops N", "Rays of 1 to N hops.  [default: one for each 2000 km begun, and one more]"
    ),
    hours: str | None = option(
        "--hours UT", "Give only the MUF, at these hours of the day: 0:23:1. Needs --f107."
    ),
) -> None:
    """Find the rays between two places, and the MUF.

    With a list or a range for --frequency-mhz it gives the oblique ionogram. With --f107 each hop
    has the ionosphere and the field of its own middle. The MUF is the maximum usable frequency.
    The path loss is ray theory's between isotropic antennas, and no forecast.

    \b
    Example:
      poeverlein link --from 48.1,11.6 --to 53.6,10.0 \\
        --date 2026-06-21T12:00 --f107 150 --frequency-mhz 7
      poeverlein link --range-km 1000 --layer chapman:7,300,50 \\
        --frequency-mhz 4:12:0.1 --plot ionogram.png
      poeverlein link --from 48.1,11.6 --to 53.6,10.0 \\
        --date 2026-06-21 --f107 150 --hours 0:23:1 --plot day.png
    """
    output.check(*given.inputs)
    mode = parsing.choice("--mode", mode, ("O", "X", "both"))
    frequencies = given.frequencies(search.MAX_FREQUENCIES)
    if max_hops is not None:
        whole_number("--max-hops", max_hops, 1, search.MAX_HOPS)
    hour_ut = [] if hours is None else parsing.numbers("--hours", hours, MAX_HOURS)
    if hour_ut and frequencies:
        say("note: --hours gives only the MUF, so the frequency plays no part")
    setup = given.setup(sweep=True)
    way = given.way(setup)
    searches = _SEARCHES_PER_MUF * len(hour_ut) if hour_ut else _SEARCHES_PER_MUF + len(frequencies)
    asked: Record = {
        "mode": mode,
        "max_hops": max_hops,
        "earth": "curved" if setup.earth_radius_km else "flat",
        "workers": _workers(way, max_hops, searches),
    }
    if hour_ut:
        with progress_bar("Sounding", len(hour_ut)) as advance:
            # It refuses a mere range itself.
            day = pv.link_by_hour(setup, way, hour_ut, progress=advance, **asked)  # type: ignore[arg-type]
        return _finish_day(day, setup, output)
    if len(frequencies) > 1:
        with progress_bar("Sounding", len(frequencies)) as advance:
            swept = pv.oblique_ionogram(
                setup, way, given.azimuth, frequencies, progress=advance, **asked
            )
        output.draw(lambda: pv.figures.plot_oblique_ionogram(swept))
        return _finish(swept, setup, output)
    with progress_bar("Aiming"):
        found = pv.link(setup, way, given.azimuth, **asked)
    output.draw(lambda: pv.figures.plot_link(found))
    _finish(found, setup, output)


def _workers(way: float | Route, max_hops: int | None, searches: int) -> int:
    """The model gives each hop a medium of its own, and each has to be searched."""
    if isinstance(way, Route) and way.model:
        searches *= sum(range(1 + (max_hops or search.usual_hops(way.distance_km))))
    return max(min(searches // _SEARCHES_PER_WORKER, os.cpu_count() or 1, _MOST_WORKERS), 1)


def _finish(found: Circuit, setup: Setup, output: Output) -> None:
    if output.form == "csv":
        say("\n".join([*_mufs(found), *found.notes]))
    names = "distance_km", "bearing_deg", "magnetic_bearing_deg", "max_hops", "muf_mhz", "notes"
    content = record_of(found, *names, "route", "mufs", "rays")
    if found.route:
        content["route"] = _route_record(found.route)
    output.finish(setup, content, found.rays, _lines(found), keys=found.to_dict())


def _finish_day(day: pv.LinkByHour, setup: Setup, output: Output) -> None:
    output.draw(lambda: pv.figures.plot_link_by_hour(day))
    content = record_of(day.route, "distance_km", "bearing_deg")
    content |= {"route": _route_record(day.route), "hours": day.hours}
    rows = rows_of(day.to_dict())
    lines = wrap(_ends(day.route)), f"On {day.date}:\n", *table(rows, _HOUR_COLUMNS)
    output.finish(setup, content, rows, lines)


def _route_record(route: Route) -> Record:
    return {
        name: value._asdict() if isinstance(value, Place) else value
        for name, value in vars(route).items()
        if name not in ("distance_km", "bearing_deg", "profile", "model")
    }


def _lines(found: Circuit) -> Iterator[str]:
    yield from map(wrap, _heading(found))
    yield ""
    if found.rays:
        shown = {
            "frequency_mhz": not isinstance(found, Link),
            "bearing_deg": found.route,
            "absorption_db": found.setup.collisions,
        }
        rows = [record_of(ray) | {"remark": "faint" if ray.faint else ""} for ray in found.rays]
        yield from table(rows, [column for column in _COLUMNS if shown.get(column.key, True)])
        yield ""
    yield from map(wrap, [*found.notes, *_mufs(found), *_remarks(found)])


def _remarks(found: Circuit) -> Iterator[str]:
    if any(ray.faint for ray in found.rays):
        yield f"A faint ray is over {-FAINT_DB:g} dB weaker than in free space, and sets no MUF."
    mufs = found.muf_mhz
    if any(not ray.faint and ray.frequency_mhz > (mufs[ray.mode] or 0) for ray in found.rays):
        yield "A ray above the MUF belongs to a band that is too narrow or too low to set it."
    if found.rays:
        yield "The loss leaves out the antennas, the ground and fading, and is no forecast."
        if not found.setup.collisions:
            yield "For the absorption, add --collisions standard."


def _ends(route: Route) -> str:
    return (
        f"From {route.transmitter} to {route.receiver}: {route.distance_km:.1f} km, "
        f"true bearing {route.bearing_deg:.1f}."
    )


def _heading(found: Circuit) -> Iterator[str]:
    setup, route = found.setup, found.route
    field = (
        f"field {setup.field_nt:.0f} nT, dip {setup.dip_deg:.1f}" if setup.field_nt else "no field"
    )
    peak = "an endless layer"
    if not is_endless(setup):
        peak = f"critical frequency {critical_frequency_mhz(setup):.2f} MHz"
    if route:
        yield _ends(route)
        yield (
            f"Midpoint {route.midpoint}: declination {route.declination_deg:+.1f}, "
            f"magnetic bearing {route.magnetic_bearing_deg:.1f}."
        )
    else:
        yield f"{found.distance_km:.1f} km at a magnetic bearing of {found.magnetic_bearing_deg:g}."
    if route and route.fof2_mhz:
        start, _, end = route.fof2_mhz
        yield f"There: {field}, {peak}."
        yield f"Each hop has its own. From end to end, foF2 goes from {start:.2f} to {end:.2f} MHz."
    else:
        yield f"All along the path: {field}, {peak}."
    if isinstance(found, Link) and found.rays:
        yield f"At {setup.frequency_mhz:g} MHz:"


def _mufs(found: Circuit) -> Iterator[str]:
    for mode, highest in found.muf_mhz.items():
        if highest is None:
            yield f"{mode} MUF: none."
        elif math.isinf(highest):
            yield f"{mode} MUF: no limit, since even the highest frequency is reflected."
        else:
            each = (f"{m.label}={m.frequency_mhz:.2f}" for m in found.mufs if m.mode == mode)
            yield f"{mode} MUF: {highest:.2f} MHz ({', '.join(each)})."
