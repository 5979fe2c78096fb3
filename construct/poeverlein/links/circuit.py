"""A circuit between two stations with its rays and MUFs, as the searches return it."""

import textwrap
from dataclasses import dataclass, field, fields
from typing import Literal

from poeverlein.arrays import array_dataclass
from poeverlein.display import Columns, Rows, Tabular
from poeverlein.links.multihop import LinkPath
from poeverlein.medium.setup import Mode, Setup
from poeverlein.places.route import Media, Route
from poeverlein.rays.ray import Method, Outcome, Reflection

_LONGEST_NAMES = 100
"""The characters that a repr spends on naming the rays."""


@dataclass(frozen=True)
class LinkRay:
    """A ray that arrives. The apex is the first hop's, and the other distances add up.

    `construct` draws a hop of it, given its mode, `drawn_incidence_deg` and azimuth.

    Attributes
    ----------
    mode : {"O", "X"}
        The wave.
    frequency_mhz : float
        The frequency, in MHz.
    label : str
        The hops and the layer, such as 1F2 or 2E; 1E+2F2 is one by E and then two by F2.
    hops : int
        The number of hops.
    layer : str
        The layers alone, such as F2 or E+F2.
    branch : {"low", "high"}
        A high ray lands further away as it gets steeper.
    elevation_deg, incidence_deg : float
        The launch, in degrees above the horizon and from the vertical.
    bearing_deg : float
        The launch, in degrees clockwise from true north.
    azimuth_deg : float
        The same in degrees from magnetic north, as the midpoint has it.
    delay_ms : float
        The time of travel, in ms.
    absorption_db : float
        What collisions take, in dB.
    method : str
        Always "construction".
    outcome : str
        Always "landed".
    reflection : {"smooth", "cusp", "retrace"}
        How the first hop turns.
    range_km, lateral_km : float
        How far it gets along its launch azimuth and to the left of that, in km.
    apex_height_km, apex_range_km, apex_lateral_km : float
        Where the first hop turns, in km.
    group_path_km, phase_path_km : float
        The group path and the phase path, in km.
    sensitive : bool
        Whether the numeric tracer, given this launch, may miss the receiver by over 10 m.
    drawn_incidence_deg : float
        That of the ruled line, in degrees. A sensitive ray's launch differs from it, to allow for
        its drift.
    focusing_db : float
        The gain over free space that the spreading of its neighbours gives, up to 15 dB.
    path_loss_db : float
        That of free space over the group path, less the focusing, plus the absorption, in dB.
        It is no forecast of a field strength.
    faint : bool
        Whether the focusing is below −10 dB. Such a ray sets no MUF.
    hop_ranges_km : tuple of float
        How far each hop gets toward the receiver, in km. They add up to the distance.
    """

    mode: Mode
    frequency_mhz: float
    label: str
    hops: int
    layer: str
    branch: Literal["low", "high"]
    elevation_deg: float
    incidence_deg: float
    bearing_deg: float
    azimuth_deg: float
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
    drawn_incidence_deg: float
    focusing_db: float
    path_loss_db: float
    faint: bool
    hop_ranges_km: tuple[float, ...]

    def __repr__(self) -> str:
        return (
            f"LinkRay({self.mode} {self.label} {self.branch}, {self.frequency_mhz:g} MHz, "
            f"elevation {self.elevation_deg:.3f}°, {self.delay_ms:.4f} ms)"
        )


@dataclass(frozen=True)
class Muf:
    """The maximum usable frequency of one mode and number of hops, and the layer that carries it.

    Attributes
    ----------
    mode : {"O", "X"}
        The wave.
    label : str
        The hops and the layer, such as 2F2.
    hops : int
        The number of hops.
    layer : str
        The layer alone, such as F2.
    frequency_mhz : float
        The MUF, in MHz. It is infinite under a layer that reflects every frequency.
    """

    mode: Mode
    label: str
    hops: int
    layer: str
    frequency_mhz: float


@array_dataclass
class Circuit(Tabular):
    """A transmitter and a receiver, with the rays between them. `Link` explains the fields."""

    setup: Setup
    route: Route | None
    distance_km: float
    bearing_deg: float
    magnetic_bearing_deg: float
    modes: tuple[Mode, ...]
    max_hops: int
    mufs: Rows[Muf]
    rays: Rows[LinkRay]
    notes: tuple[str, ...]
    media: tuple[Media, ...] = field(repr=False)

    @property
    def muf_mhz(self) -> dict[Mode, float | None]:
        """For each mode the highest of its `mufs` in MHz, or None if no frequency arrives."""
        return {
            mode: max((muf.frequency_mhz for muf in self.mufs if muf.mode == mode), default=None)
            for mode in self.modes
        }

    def to_dict(self) -> Columns:
        """A column for each of a ray's values, as `pandas.DataFrame` takes them."""
        columns = {f.name: [getattr(ray, f.name) for ray in self.rays] for f in fields(LinkRay)}
        return columns | {"hop_ranges_km": [list(ray.hop_ranges_km) for ray in self.rays]}

    def _summary(self, frequencies: str) -> str:
        names = ", ".join(dict.fromkeys(f"{ray.mode} {ray.label}" for ray in self.rays))
        named = ": " + textwrap.shorten(names, _LONGEST_NAMES, placeholder=" …") if names else ""
        plural = "" if len(self.rays) == 1 else "s"
        mufs = (f"{m} {f'{f:.2f} MHz' if f else 'none'}" for m, f in self.muf_mhz.items())
        return (
            f"{type(self).__name__}({self.distance_km:.1f} km at {self.bearing_deg:.1f}°, "
            f"{frequencies}; MUF {', '.join(mufs)}; "
            f"{len(self.rays)} ray{plural}{named})"
        )


@array_dataclass
class Link(Circuit):
    """The rays that reach a receiver at one frequency, and the MUFs, as `link` returns them.

    Attributes
    ----------
    setup : Setup
        The one given, with the Earth that was used and a route's field and profile at its midpoint.
    route : Route or None
        None if only a range was given. North is then magnetic north, and both bearings are one.
    distance_km : float
        From the transmitter to the receiver, in km.
    bearing_deg : float
        The receiver's direction at the transmitter, in degrees clockwise from true north.
    magnetic_bearing_deg : float
        The direction at the midpoint, in degrees clockwise from magnetic north.
    modes : tuple of str
        The waves that were sought: "O", "X" or both.
    max_hops : int
        The most hops that were sought.
    mufs : Rows of Muf
        For each mode and number of hops that has one.
    rays : Rows of LinkRay
        O and then X, by hops, and from the lowest up.
    notes : tuple of str
        For each mode that does not arrive: why, and a frequency that would.
    media : tuple
        For one hop, two and so on: each hop's `setup` and magnetic `bearing_deg`, or one for all.
    """

    def __repr__(self) -> str:
        return self._summary(f"{self.setup.frequency_mhz:g} MHz")


@array_dataclass
class ObliqueIonogram(Circuit):
    """The rays that reach a receiver at many frequencies, as `oblique_ionogram` returns them.

    Attributes
    ----------
    setup : Setup
        The one given, with the Earth that was used and a route's field and profile at its midpoint.
    route : Route or None
        None if only a range was given. North is then magnetic north, and both bearings are one.
    distance_km : float
        From the transmitter to the receiver, in km.
    bearing_deg : float
        The receiver's direction at the transmitter, in degrees clockwise from true north.
    magnetic_bearing_deg : float
        The direction at the midpoint, in degrees clockwise from magnetic north.
    modes : tuple of str
        The waves that were sought: "O", "X" or both.
    max_hops : int
        The most hops that were sought.
    mufs : Rows of Muf
        For each mode and number of hops that has one.
    rays : Rows of LinkRay
        O and then X, each in the order of the frequencies.
    notes : tuple of str
        For each mode that does not arrive: why, and a frequency that would.
    media : tuple
        For one hop, two and so on: each hop's `setup` and magnetic `bearing_deg`, or one for all.
    frequency_mhz : tuple of float
        The frequencies that were tried, in MHz.
    """

    frequency_mhz: tuple[float, ...]

    def __repr__(self) -> str:
        swept = self.frequency_mhz
        return self._summary(f"{len(swept)} frequencies from {min(swept):g} to {max(swept):g} MHz")


def link_paths(circuit: Circuit, mode: Mode, frequency_mhz: float | None = None) -> list[LinkPath]:
    """One for each number of hops; by default at the set-up's frequency."""
    frequency_mhz = frequency_mhz or circuit.setup.frequency_mhz
    return [
        LinkPath(mode, circuit.distance_km, hops, media).at(frequency_mhz)
        for hops, media in enumerate(circuit.media, 1)
    ]
