"""`link`."""

import math
import os
from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property
from typing import Annotated

from typer import Option

from poeverlein.cli import options
from poeverlein.cli.output import Column, Output, say, table, wrap
from poeverlein.cli.progress import progress_bar
from poeverlein.cli.rays import ABSORPTION
from poeverlein.cli.setups import SetupOptions
from poeverlein.errors import InputError, number, whole_number
from poeverlein.files.results import Record
from poeverlein.files.route import route as find_route
from poeverlein.medium.setup import Setup
from poeverlein.studies.ionogram import critical_frequency_mhz, is_endless
from poeverlein.studies.link import search
from poeverlein.studies.link.results import Circuit, Link, LinkRay, ObliqueIonogram
from poeverlein.studies.link.route import Place, Route

_FREQUENCIES_PER_WORKER, _MOST_WORKERS = 12, 8
"""Fewer frequencies would not repay a process's start."""

_COLUMNS = (
    Column("mode", "mode/"),
    Column("frequency_mhz", "freq./MHz", 3),
    Column("label", "path/"),
    Column("branch", "ray/"),
    Column("elevation_deg", "elev./deg", 3),
    Column("bearing_deg", "true/bearing/deg", 3),
    Column("azimuth_deg", "magnetic/bearing/deg", 3),
    Column("apex_height_km", "apex/km", 1),
    Column("delay_ms", "delay/ms", 4),
    ABSORPTION,
)


@dataclass(frozen=True)
class LinkOptions(SetupOptions):
    """The set-up and the two ends. Their midpoint stands in for `--place`."""

    earth: Annotated[
        str | None, Option("--earth", metavar="flat|curved", help="The ground.  [default: curved]")
    ] = "curved"
    transmitter: Annotated[
        str | None,
        Option("--from", metavar="LAT,LON", help="The transmitter: 48.1,11.6 or 33.9S,18.4E."),
    ] = None
    receiver: Annotated[
        str | None, Option("--to", metavar="LAT,LON", help="The receiver. Both need --date.")
    ] = None
    range_km: Annotated[
        float | None,
        Option("--range-km", metavar="KM", help="The distance, in place of --from and --to."),
    ] = None
    azimuth: Annotated[
        float | None,
        Option(
            "--azimuth",
            metavar="DEG",
            help="With --range-km: the bearing, clockwise from magnetic north.  [default: 0]",
        ),
    ] = None

    @cached_property
    def route(self) -> Route | None:
        """The way between the two places, if they are given."""
        if self.transmitter is None and self.receiver is None:
            return None
        if self.transmitter is None or self.receiver is None:
            raise InputError("a link has two ends; give both --from LAT,LON and --to LAT,LON")
        others = {"--range-km": self.range_km, "--azimuth": self.azimuth, "--place": self.place}
        for name, value in others.items():
            options.not_both("--from", self.transmitter, name, value)
        ends = Place.of("--from", self.transmitter), Place.of("--to", self.receiver)
        if self.date is None:
            raise InputError("--from and --to need a date; add --date 2026-06-21T12:00")
        return find_route(*ends, self.date, self.f107)

    def located(self, base: Setup) -> Setup | None:
        return self.route.applied_to(base) if self.route else super().located(base)

    def way(self, setup: Setup) -> tuple[float | Route, float | None]:
        """The route with what the options have made of its midpoint, or the range and bearing."""
        if self.route:
            route = replace(self.route, field_nt=setup.field_nt, dip_deg=setup.dip_deg)
            return replace(route, profile=setup.profile), None
        if self.range_km is None:
            raise InputError("there is no receiver; give --from and --to, or --range-km")
        return number("--range-km", self.range_km, *search.RANGE_LIMITS_KM, "km"), self.azimuth


def link(
    given: LinkOptions,
    mode: options.ModeText = None,
    max_hops: Annotated[
        int | None,
        Option(
            "--max-hops",
            metavar="N",
            help="Rays of 1 to N hops.  [default: one for each 2000 km begun, and one more]",
        ),
    ] = None,
    form: options.Format = "table",
    plot: options.Plot = None,
) -> None:
    """Find the rays between two places, and the MUF.

    With a list or a range for --frequency-mhz it gives the oblique ionogram. The field and the
    ionosphere are those of the midpoint.

    \b
    Example:
      poeverlein link --from 48.1,11.6 --to 53.6,10.0 \\
        --date 2026-06-21T12:00 --f107 150 --frequency-mhz 7
      poeverlein link --range-km 1000 --layer chapman:7,300,50 \\
        --frequency-mhz 4:12:0.1 --plot ionogram.png
    """
    output, modes = Output(form, plot, inputs=given.inputs), options.modes(mode)
    frequencies = given.frequencies(search.MAX_FREQUENCIES)
    if max_hops is not None:
        whole_number("--max-hops", max_hops, 1, search.MAX_HOPS)
    setup = given.setup(sweep=True)
    way, azimuth = given.way(setup)
    wave = modes[0] if len(modes) == 1 else "both"
    earth = "curved" if setup.earth_radius_km else "flat"
    found: Link | ObliqueIonogram
    if len(frequencies) > 1:
        with progress_bar("Sounding", len(frequencies)) as advance:
            found = search.oblique_ionogram(
                *(setup, way, azimuth, frequencies),
                mode=wave,
                max_hops=max_hops,
                earth=earth,
                progress=advance,
                workers=_workers(len(frequencies)),
            )
    else:
        with progress_bar("Aiming"):
            found = search.link(setup, way, azimuth, mode=wave, max_hops=max_hops, earth=earth)
    if plot:
        from poeverlein.figures import plot_link, plot_oblique_ionogram

        output.draw(
            lambda: plot_link(found) if isinstance(found, Link) else plot_oblique_ionogram(found)
        )
    rows = [asdict(ray) for ray in found.rays]
    for line in (*_mufs(found), *found.notes) if output.form == "csv" else ():
        say(line)
    keys = [field.name for field in fields(LinkRay)]
    output.finish(setup, _content(found, rows), rows, lambda: _text(found, rows), keys)


def _workers(frequencies: int) -> int:
    return max(min(frequencies // _FREQUENCIES_PER_WORKER, os.cpu_count() or 1, _MOST_WORKERS), 1)


def _content(found: Circuit, rows: list[Record]) -> Record:
    names = "distance_km", "bearing_deg", "magnetic_bearing_deg", "max_hops", "muf_mhz", "notes"
    content = {name: getattr(found, name) for name in names}
    content["route"] = found.route and {
        name: value._asdict() if isinstance(value, Place) else value
        for name, value in vars(found.route).items()
        if name not in content and name != "profile"
    }
    return content | {"mufs": [asdict(muf) for muf in found.mufs], "rays": rows}


def _text(found: Circuit, rows: list[Record]) -> str:
    left_out = {
        "frequency_mhz": isinstance(found, Link),
        "bearing_deg": not found.route,
        "absorption_db": not found.setup.collisions,
    }
    columns = [column for column in _COLUMNS if not left_out.get(column.key)]
    closing = [*found.notes, *_mufs(found)]
    if rows and not found.setup.collisions:
        closing.append("For the absorption, add --collisions standard.")
    parts = ["\n".join(map(wrap, _heading(found))), table(rows, columns) if rows else ""]
    return "\n\n".join(filter(None, [*parts, "\n".join(map(wrap, closing))]))


def _heading(found: Circuit) -> Iterator[str]:
    setup, route = found.setup, found.route
    field = f"field {setup.field_nt:.0f} nT, dip {setup.dip_deg:.1f}" if setup.field_nt else ""
    peak = "an endless layer"
    if not is_endless(setup):
        peak = f"critical frequency {critical_frequency_mhz(setup):.2f} MHz"
    way = f"{found.distance_km:.1f} km"
    if route:
        ends = f"From {route.transmitter} to {route.receiver}"
        yield f"{ends}: {way}, true bearing {route.bearing_deg:.1f}."
        yield (
            f"Midpoint {route.midpoint}: declination {route.declination_deg:+.1f}, "
            f"magnetic bearing {route.magnetic_bearing_deg:.1f}."
        )
    else:
        yield f"{way} at a magnetic bearing of {found.magnetic_bearing_deg:g}."
    yield f"All along the path: {field or 'no field'}, {peak}."
    if route and route.fof2_mhz:
        start, _, end = route.fof2_mhz
        yield f"Left out: the model's foF2 goes from {start:.2f} to {end:.2f} MHz between the ends."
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
