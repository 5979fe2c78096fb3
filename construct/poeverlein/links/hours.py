"""The MUF of a route through the day."""

import datetime
import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import array_dataclass
from poeverlein.display import Columns, Rows, Tabular, stacked
from poeverlein.errors import InputError, number
from poeverlein.fans.fan import Progress
from poeverlein.links.circuit import Circuit, link_paths
from poeverlein.links.muf import find_muf
from poeverlein.links.search import plan
from poeverlein.medium.setup import Mode, Setup
from poeverlein.places.route import Route, media_along, model_of
from poeverlein.processes import process_pool

MAX_HOURS = 300
_EVERY_HOUR = range(24)


@dataclass(frozen=True)
class Hour:
    """The MUF at one time of day.

    Attributes
    ----------
    hour_ut : float
        The time of day, in hours of UT.
    muf_mhz : dict
        For each mode the MUF in MHz, or None if it has none.
    label : dict
        For each mode the hops that carry it, such as 2F2.
    """

    hour_ut: float
    muf_mhz: dict[Mode, float | None]
    label: dict[Mode, str | None]


@array_dataclass
class LinkByHour(Tabular):
    """The MUF of a route through the day, as `link_by_hour` returns it.

    Attributes
    ----------
    route : Route
        The two places and the way between them.
    date : datetime.date
        The day in UT.
    hours : Rows of Hour
        The MUFs at each hour that was asked for.
    """

    route: Route
    date: datetime.date
    hours: Rows[Hour]

    def to_dict(self) -> Columns:
        """Plain columns with a row for each hour and mode, as `pandas.DataFrame` takes them."""
        return stacked(
            {"hour_ut": [h.hour_ut], "mode": [m], "muf_mhz": [h.muf_mhz[m]], "label": [h.label[m]]}
            for h in self.hours
            for m in h.muf_mhz
        )


def link_by_hour(
    setup: Setup,
    route: Route,
    hour_ut: ArrayLike = _EVERY_HOUR,
    *,
    mode: str = "both",
    max_hops: int | None = None,
    earth: str = "curved",
    progress: Progress | None = None,
    workers: int = 1,
) -> LinkByHour:
    """Find the MUF that `link` would, at each of these hours of the route's day.

    Parameters
    ----------
    setup : Setup
        Such as `PAPER`. The route brings the field and the ionosphere, so only its Earth's radius
        plays a part.
    route : Route
        The two places and the day. It needs the model ionosphere, so a solar flux.
    hour_ut : array_like
        Hours from 0 to 24, in UT. By default every whole one.
    mode : {"both", "O", "X"}
        The ordinary wave, the extraordinary, or both.
    max_hops : int, optional
        Rays of one to this many hops are sought. By default one for each 2000 km begun, and one
        more.
    earth : {"curved", "flat"}
        A curved Earth has the set-up's radius, or else 6371 km.
    progress : callable, optional
        It is called with 1 for each hour that is finished.
    workers : int
        The number of processes that share the work. For more than one, a script needs the guard
        ``if __name__ == "__main__"``.

    Returns
    -------
    LinkByHour
        For each hour and mode, the highest MUF and the hops that carry it.

    Raises
    ------
    InputError
        If the route has no model ionosphere, or an hour is out of range.
    """
    if not (isinstance(route, Route) and (model := model_of(route))):
        raise InputError(
            "only the model ionosphere changes with the hour; give a route between two places "
            "with a solar flux (--from, --to, --date and --f107)"
        )
    hours = [number("the hour", hour, 0, 24) for hour in np.ravel(hour_ut).tolist()]
    if not 0 < len(hours) <= MAX_HOURS:
        raise InputError(f"there are {len(hours)} hours; give 1 to {MAX_HOURS}")
    circuit = plan(setup, route, None, mode, max_hops, earth)
    midnight, jobs = datetime.datetime.combine(model.when, datetime.time()), []
    with process_pool(workers) as pool:
        for hour in hours:
            then = model._replace(when=midnight + datetime.timedelta(hours=hour))
            media = media_along(route, then, circuit.setup, circuit.max_hops)
            jobs.append(partial(_highest_mufs, hour, replace(circuit, media=media)))
        return LinkByHour(route, midnight.date(), Rows(pool.run(jobs, progress)))


def _highest_mufs(hour_ut: float, circuit: Circuit) -> Hour:
    found = Hour(hour_ut, dict.fromkeys(circuit.modes), dict.fromkeys(circuit.modes))
    for mode in circuit.modes:
        for path in link_paths(circuit, mode):
            to_beat = found.muf_mhz[mode] or 0.0
            if math.isinf(to_beat):
                break
            if (muf := find_muf(path, to_beat)) and muf.frequency_mhz > to_beat:
                found.muf_mhz[mode], found.label[mode] = muf.frequency_mhz, muf.label
    return found
