"""What `link` and `oblique_ionogram` return."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Literal

from poeverlein.display import Columns, Rows, Tabular
from poeverlein.medium.index import Mode
from poeverlein.medium.setup import Setup
from poeverlein.rays.results import Method, Outcome, Reflection
from poeverlein.studies.link.route import Route

_MOST_NAMED = 12


@dataclass(frozen=True)
class LinkRay:
    """A ray that arrives. Its hops are alike: the apex is the first one's, and the rest adds up.

    `construct` draws one hop of it, given its mode, `drawn_incidence_deg` and azimuth.
    """

    mode: Mode
    frequency_mhz: float
    label: str
    """The hops and the layer, such as 1F2 or 2E."""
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
    """For each mode that does not arrive: why, and which frequencies would."""

    @property
    def muf_mhz(self) -> dict[Mode, float | None]:
        """For each mode the highest of its `mufs`, or None if no frequency arrives."""
        return {
            mode: max((muf.frequency_mhz for muf in self.mufs if muf.mode == mode), default=None)
            for mode in self.modes
        }

    def to_dict(self) -> Columns:
        """A column for each of a ray's values, as `pandas.DataFrame` takes them."""
        return {f.name: [getattr(ray, f.name) for ray in self.rays] for f in fields(LinkRay)}

    def _summary(self, frequencies: str) -> str:
        names = list(dict.fromkeys(f"{ray.mode} {ray.label}" for ray in self.rays))
        named = ", ".join(names[:_MOST_NAMED] + ["…"] * (len(names) > _MOST_NAMED))
        plural = "s" * (len(self.rays) != 1)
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
