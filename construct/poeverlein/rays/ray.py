"""What the construction and the numeric tracer return.

Range runs along the launch azimuth, lateral to its left, and height up.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, overload

import numpy as np
import shapely
from numpy.typing import NDArray

from poeverlein.arrays import Bools, Floats, ReadOnlyArrays, array_dataclass
from poeverlein.display import Brief, Columns, Tabular, one_row, plain
from poeverlein.medium.setup import Mode, Setup
from poeverlein.medium.strata import Strata
from poeverlein.rays.drawing_record import Construction

Method = Literal["construction", "numeric"]
METHODS: tuple[Method, Method] = ("construction", "numeric")
Outcome = Literal["landed", "escaped", "absorbed"]
Reflection = Literal["smooth", "cusp", "retrace"]

MEASURES = (
    "range_km",
    "lateral_km",
    "apex_height_km",
    "apex_range_km",
    "apex_lateral_km",
    "group_path_km",
    "phase_path_km",
)
"""The distances that a `Ray` holds as numbers and a `Fan` as arrays."""

SAME_HEIGHT_KM = 2e-3
"""Of two turns that differ in height by less than this, the first is the apex."""


@array_dataclass
class RayPath(Tabular, ReadOnlyArrays):
    """Points along a ray, from the transmitter on.

    Attributes
    ----------
    range_km, lateral_km, height_km : numpy.ndarray
        The position in km: along the launch azimuth, to its left, and up.
    group_path_km, phase_path_km : numpy.ndarray
        The group path and the phase path so far, in km.
    X : numpy.ndarray
        (f_N / f)² at each point.
    n_vertical : numpy.ndarray
        n cos φ. By equation (5), n sin φ is sin φ₀; over a sphere, times R/(R + h).
    absorption_db : numpy.ndarray
        The absorption so far, in dB.
    """

    range_km: Floats
    lateral_km: Floats
    height_km: Floats
    group_path_km: Floats
    phase_path_km: Floats
    X: Floats
    n_vertical: Floats
    absorption_db: Floats

    @property
    def side_view(self) -> shapely.LineString:
        """The path projected into the plane of incidence, as (range, height) in km."""
        return shapely.LineString(np.column_stack([self.range_km, self.height_km]))

    @property
    def plan_view(self) -> shapely.LineString:
        """The path seen from above, as (range, lateral) in km."""
        return shapely.LineString(np.column_stack([self.range_km, self.lateral_km]))


@dataclass(frozen=True)
class Turn:
    """A point where a ray stops climbing or stops descending.

    Attributes
    ----------
    kind : {"smooth", "cusp", "retrace"}
        The ray runs horizontally there, or reverses, or is a vertical one that goes back the way
        that it came.
    index : int
        The point's place in the ray's `path`.
    range_km, lateral_km, height_km : float
        Its position in km: along the launch azimuth, to its left, and up.
    """

    kind: Reflection
    index: int
    range_km: float
    lateral_km: float
    height_km: float


@array_dataclass
class Ray(Brief):
    """One ray, from `construct` or `integrate`.

    Unless it has landed, its distances describe the path as far as it goes.

    Attributes
    ----------
    setup : Setup
        What it was traced in.
    mode : {"O", "X"}
        The ordinary or the extraordinary wave.
    incidence_deg, azimuth_deg : float
        The launch, in degrees from the vertical and clockwise from magnetic north.
    method : {"construction", "numeric"}
        How it was found.
    outcome : {"landed", "escaped", "absorbed"}
        "absorbed" means that it runs into a resonance.
    reflection : {"smooth", "cusp", "retrace"} or None
        How it turns at its apex, as in `Turn`; None if it escapes.
    range_km, lateral_km : float
        Where it ends, in km on the ground: along the launch azimuth, and to its left.
    apex_height_km, apex_range_km, apex_lateral_km : float
        Its highest point, in km.
    group_path_km : float
        The signal's delay times the speed of light, in km.
    phase_path_km : float
        The number of wavelengths along it times the wavelength in free space, in km.
    absorption_db : float
        The power that collisions take, in dB, along the ray that there would be without them.
    turns : tuple of Turn
        Every turning point. An X ray with Y > 1 can have several.
    path : RayPath
        Its points.
    hamiltonian_residual : float or None
        For a numeric ray, its largest distance from the dispersion surface, in n and X.
    construction : Construction or None
        For a constructed ray, the drawing that placed it.
    """

    setup: Setup = field(repr=False)
    mode: Mode
    incidence_deg: float
    azimuth_deg: float
    method: Method
    outcome: Outcome
    reflection: Reflection | None
    range_km: float
    lateral_km: float
    apex_height_km: float
    apex_range_km: float
    apex_lateral_km: float
    group_path_km: float
    phase_path_km: float
    absorption_db: float
    turns: tuple[Turn, ...] = field(repr=False)
    path: RayPath = field(repr=False)
    hamiltonian_residual: float | None = field(default=None, repr=False)
    construction: Construction | None = field(default=None, repr=False)

    @property
    def elevation_deg(self) -> float:
        """The launch's angle above the horizon, in degrees."""
        return 90 - self.incidence_deg

    def to_dict(self) -> Columns:
        """Its numbers and words, as plain columns of one row. `path` has the points."""
        return one_row(self)


@array_dataclass
class Fan(Tabular, ReadOnlyArrays):
    """Many rays of one mode and azimuth, with an array for each of the values of a `Ray`.

    Paths are not stored: ``fan[i]`` draws ray i again, in full. A slice, a mask or a list of
    indices gives a `Fan`. Rays that do not land have their distances so far, so select with
    ``fan[fan.landed]``.

    Attributes
    ----------
    setup : Setup
        What they were traced in.
    mode : {"O", "X"}
        The ordinary or the extraordinary wave.
    azimuth_deg : float
        The direction of the launches, in degrees clockwise from magnetic north.
    incidence_deg : numpy.ndarray
        Their angles from the vertical, in degrees.
    outcome : numpy.ndarray of str
        "landed", "escaped" or "absorbed".
    reflection : numpy.ndarray of str
        "smooth", "cusp" or "retrace"; empty for a ray that escapes.
    range_km, lateral_km : numpy.ndarray
        Where they end, in km on the ground: along the launch azimuth, and to its left.
    apex_height_km, apex_range_km, apex_lateral_km : numpy.ndarray
        Their highest points, in km.
    group_path_km, phase_path_km : numpy.ndarray
        Their group paths and phase paths, in km.
    absorption_db : numpy.ndarray
        The power that collisions take, in dB.
    """

    setup: Setup = field(repr=False)
    mode: Mode
    azimuth_deg: float
    incidence_deg: Floats
    outcome: NDArray[np.str_]
    reflection: NDArray[np.str_]
    range_km: Floats
    lateral_km: Floats
    apex_height_km: Floats
    apex_range_km: Floats
    apex_lateral_km: Floats
    group_path_km: Floats
    phase_path_km: Floats
    absorption_db: Floats
    _draw: Callable[[float], Ray] = field(repr=False)

    @property
    def landed(self) -> Bools:
        """Which rays come back to the ground."""
        return np.asarray(self.outcome == "landed")

    @property
    def elevation_deg(self) -> Floats:
        """The launches' angles above the horizon, in degrees."""
        return 90 - self.incidence_deg

    def to_dict(self) -> Columns:
        """Plain columns with a row for each ray, for example for `pandas.DataFrame`."""
        launch = {"mode": self.mode, "incidence_deg": self.incidence_deg}
        return plain(launch | {"azimuth_deg": self.azimuth_deg} | self._arrays)

    @property
    def _arrays(self) -> dict[str, Any]:
        return {name: v for name, v in vars(self).items() if isinstance(v, np.ndarray)}

    def __len__(self) -> int:
        return len(self.incidence_deg)

    def __iter__(self) -> Iterator[Ray]:
        return (self[index] for index in range(len(self)))

    @overload
    def __getitem__(self, index: int) -> Ray: ...
    @overload
    def __getitem__(self, index: slice | NDArray[Any] | list[int] | list[bool]) -> Fan: ...
    def __getitem__(self, index: Any) -> Ray | Fan:
        chosen = self.incidence_deg[index]
        if np.ndim(chosen) == 0:
            return self._draw(float(chosen))
        if np.ndim(chosen) > 1:
            raise IndexError("a fan has one axis; give an index, a slice, or a flat list or mask")
        return replace(self, **{name: array[index] for name, array in self._arrays.items()})


@array_dataclass
class Endings:
    """How rays of one mode and azimuth have ended."""

    setup: Setup
    mode: Mode
    azimuth_deg: float
    incidence_deg: Floats
    outcome: NDArray[np.str_]
    range_km: Floats
    apex_height_km: Floats

    @classmethod
    def of(cls, rays: Sequence[Ray | Fan | Endings]) -> Endings:
        """Gather them from rays or fans."""
        names = "incidence_deg", "outcome", "range_km", "apex_height_km"
        columns = (np.hstack([getattr(ray, name) for ray in rays]) for name in names)
        return cls(rays[0].setup, rays[0].mode, rays[0].azimuth_deg, *columns)


def outcomes(end_km: Floats, strata: Strata) -> NDArray[np.str_]:
    """What has become of rays that end at these heights."""
    aloft = np.where(end_km == strata.height_km[-1], "escaped", "absorbed")
    return np.where(end_km == 0, "landed", aloft)


def ray_along(
    path: RayPath,
    turns: dict[int, Reflection],
    outcome: Outcome,
    method: Method,
    launch: tuple[Setup, Mode, float, float],
) -> Ray:
    """Read a ray's distances off its path, given how it turns at which points."""

    def point(index: int) -> tuple[float, float, float]:
        columns = path.range_km, path.lateral_km, path.height_km
        x, y, z = (float(column[index]) for column in columns)
        return x, y, z

    apex = len(path.X) - 1
    if outcome != "escaped" and turns:
        highest = path.height_km[list(turns)].max()
        apex = next(i for i in turns if path.height_km[i] >= highest - SAME_HEIGHT_KM)
    apex_range, apex_lateral, apex_height = point(apex)
    return Ray(
        *launch,
        method,
        outcome,
        turns.get(apex),
        *point(-1)[:2],
        apex_height,
        apex_range,
        apex_lateral,
        float(path.group_path_km[-1]),
        float(path.phase_path_km[-1]),
        float(path.absorption_db[-1]),
        tuple(Turn(kind, index, *point(index)) for index, kind in turns.items()),
        path,
    )
