"""A circuit between two stations with its rays and MUFs, as the searches return it."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass, field, fields
from typing import Literal

from poeverlein.display import Columns, Rows, Tabular
from poeverlein.links.course import Course
from poeverlein.medium.index import Mode
from poeverlein.medium.setup import Setup
from poeverlein.places.route import Media, Route
from poeverlein.rays.ray import Method, Outcome, Reflection

_LONGEST_NAMES = 100


@dataclass(frozen=True)
class LinkRay:
    """A ray that arrives. The apex is the first hop's, and the other distances add up.

    `construct` draws a hop of it, given its mode, `drawn_incidence_deg` and azimuth.
    """

    mode: Mode
    frequency_mhz: float
    label: str
    """The hops and the layer, such as 1F2 or 2E; 1E+2F2 is one by E and then two by F2."""
    hops: int
    layer: str
    branch: Literal["low", "high"]
    """A high ray lands further away as it gets steeper."""
    elevation_deg: float
    incidence_deg: float
    bearing_deg: float
    """Of the launch, clockwise from true north."""
    azimuth_deg: float
    """The same from magnetic north, as the midpoint has it."""
    delay_ms: float
    absorption_db: float
    method: Method
    outcome: Outcome
    reflection: Reflection
    range_km: float
    lateral_km: float
    apex_height_km: float
    apex_range_km: float
    apex_lateral_km: float
    group_path_km: float
    phase_path_km: float
    sensitive: bool
    """Whether the numeric tracer, given this launch, may miss the receiver by over 10 m."""
    drawn_incidence_deg: float
    """That of the ruled line. A sensitive ray's launch differs from it, to allow for its drift."""
    focusing_db: float
    """The gain over free space that the spreading of its neighbours gives, up to 15 dB."""
    path_loss_db: float
    """That of free space over the group path, less the focusing, plus the absorption."""
    faint: bool
    """Whether the focusing is below −10 dB. Such a ray sets no MUF."""
    hop_ranges_km: tuple[float, ...]
    """How far each hop gets along the path. They add up to the distance."""

    def __repr__(self) -> str:
        return (
            f"LinkRay({self.mode} {self.label} {self.branch}, {self.frequency_mhz:g} MHz, "
            f"elevation {self.elevation_deg:.3f}°, {self.delay_ms:.4f} ms)"
        )


@dataclass(frozen=True)
class Muf:
    """The maximum usable frequency of one mode and number of hops, and the layer that carries it.

    It is infinite under a layer that reflects every frequency.
    """

    mode: Mode
    label: str
    hops: int
    layer: str
    frequency_mhz: float


@dataclass(frozen=True, eq=False, repr=False)
class Circuit(Tabular):
    """A transmitter and a receiver, with the rays between them."""

    setup: Setup
    route: Route | None
    """None if only a range was given. North is then magnetic north, and both bearings are one."""
    distance_km: float
    bearing_deg: float
    magnetic_bearing_deg: float
    modes: tuple[Mode, ...]
    max_hops: int
    mufs: Rows[Muf]
    rays: Rows[LinkRay]
    notes: tuple[str, ...]
    """For each mode that does not arrive: why, and a frequency that would."""
    media: tuple[Media, ...] = field(repr=False)
    """For one hop, two and so on: each hop's `setup` and magnetic `bearing_deg`, or one for all."""

    @property
    def muf_mhz(self) -> dict[Mode, float | None]:
        """For each mode the highest of its `mufs`, or None if no frequency arrives."""
        return {
            mode: max((muf.frequency_mhz for muf in self.mufs if muf.mode == mode), default=None)
            for mode in self.modes
        }

    def to_dict(self) -> Columns:
        """A column for each of a ray's values, as `pandas.DataFrame` takes them."""
        columns = {f.name: [getattr(ray, f.name) for ray in self.rays] for f in fields(LinkRay)}
        return columns | {"hop_ranges_km": [list(ray.hop_ranges_km) for ray in self.rays]}

    def _summary(self, frequencies: str) -> str:
        names = list(dict.fromkeys(f"{ray.mode} {ray.label}" for ray in self.rays))
        named = textwrap.shorten(", ".join(names), _LONGEST_NAMES, placeholder=" …")
        plural = "" if len(self.rays) == 1 else "s"
        mufs = (f"{m} {f'{f:.2f} MHz' if f else 'none'}" for m, f in self.muf_mhz.items())
        return (
            f"{type(self).__name__}({self.distance_km:.1f} km at {self.bearing_deg:.1f}°, "
            f"{frequencies}; MUF {', '.join(mufs)}; "
            f"{len(self.rays)} ray{plural}{named and ': '}{named})"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Link(Circuit):
    """The rays at the set-up's frequency: O and then X, by hops, and from the lowest up."""

    def __repr__(self) -> str:
        return self._summary(f"{self.setup.frequency_mhz:g} MHz")


@dataclass(frozen=True, eq=False, repr=False)
class ObliqueIonogram(Circuit):
    """The rays of many frequencies: O and then X, each in the order of the frequencies."""

    frequency_mhz: tuple[float, ...]

    def __repr__(self) -> str:
        swept = self.frequency_mhz
        return self._summary(f"{len(swept)} frequencies from {min(swept):g} to {max(swept):g} MHz")


def courses(circuit: Circuit, mode: Mode, frequency_mhz: float | None = None) -> list[Course]:
    """One for each number of hops; by default at the set-up's frequency."""
    frequency_mhz = frequency_mhz or circuit.setup.frequency_mhz
    return [
        Course(mode, circuit.distance_km, hops, media).at(frequency_mhz)
        for hops, media in enumerate(circuit.media, 1)
    ]
