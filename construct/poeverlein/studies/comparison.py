"""The construction beside the numeric tracer."""

from dataclasses import dataclass
from functools import partial
from operator import attrgetter

import numpy as np
import shapely

from poeverlein.arrays import Floats, array_dataclass
from poeverlein.display import Columns, Rows, Tabular, plain, stacked
from poeverlein.drafting.construct import construct
from poeverlein.errors import one_of
from poeverlein.families.family import CurveFamily, draw_family
from poeverlein.families.sheet import Sheet
from poeverlein.fans.fan import ray_on
from poeverlein.medium.index import last_level
from poeverlein.medium.setup import Setup
from poeverlein.numeric.tracer import integrate, trace_ray
from poeverlein.rays.drawings import Drawing, HandDrawing
from poeverlein.rays.launch import VERTICAL, check_incidence
from poeverlein.rays.ray import MEASURES, Ray

CURVE_COUNTS = (4, 6, 8, 11, 16, 23, 32, 45, 64)
_FLOOR_KM = 0.01
"""Below this the smooth curve's own error shows, so smaller errors stay out of the fit."""

_LEAST_FITTED = 3
"""This many of the coarsest drawings are always in the fit."""


@array_dataclass
class Comparison(Tabular):
    """One ray by both methods, as `compare` returns it.

    Attributes
    ----------
    constructed : Ray
        The ray of the construction.
    numeric : Ray
        The ray of the numeric tracer.
    largest_distance_km : float
        The Hausdorff distance between the paths, in km: the larger of the side view's and the
        plan view's.
    """

    constructed: Ray
    numeric: Ray
    largest_distance_km: float

    @property
    def outcomes_differ(self) -> bool:
        """Whether one ray lands and the other does not."""
        return self.constructed.outcome != self.numeric.outcome

    def to_dict(self) -> Columns:
        """Plain columns, with a row for each method."""
        return stacked([self.constructed.to_dict(), self.numeric.to_dict()])

    def difference_km(self, name: str) -> float:
        """Constructed minus numeric, in km, for a distance such as "range_km"."""
        one_of("the distance", name, MEASURES)
        return float(getattr(self.constructed, name) - getattr(self.numeric, name))

    def residual_km(self) -> Floats:
        """For each point of the constructed path, its km from the numeric one, seen side on."""
        points = shapely.points(self.constructed.path.range_km, self.constructed.path.height_km)
        return np.asarray(shapely.distance(points, self.numeric.path.side_view))


def compare(
    setup: Setup,
    mode: str = "O",
    incidence_deg: float = VERTICAL,
    azimuth_deg: float = 0.0,
    *,
    drawing: Drawing = "fine",
    curves: CurveFamily | None = None,
    elevation_deg: float | None = None,
) -> Comparison:
    """Construct a ray, integrate the same ray, and measure the one against the other.

    Parameters
    ----------
    setup : Setup
        The frequency, the field and the ionosphere, such as `PAPER`.
    mode : {"O", "X"}
        The ordinary or the extraordinary wave.
    incidence_deg : float
        The launch's angle from the vertical, in degrees, from 0 to below 90.
    azimuth_deg : float
        The launch's direction, in degrees clockwise from magnetic north.
    drawing : {"fine", "1948"} or HandDrawing
        How carefully the constructed ray is drawn, as for `construct`.
    curves : CurveFamily, optional
        Curves to construct on, in place of those of equation (1).
    elevation_deg : float, optional
        The launch's angle above the horizon, in degrees, in place of `incidence_deg`.

    Returns
    -------
    Comparison
        Both rays, and the distance between them.

    Raises
    ------
    InputError
        For whatever `construct` refuses.
    TracingError
        If the numeric tracer cannot follow the ray.

    Examples
    --------
    >>> import poeverlein as pv
    >>> pair = pv.compare(pv.PAPER, "O", 24.1, drawing="1948")
    >>> round(pair.difference_km("range_km"), 2)
    -0.15
    """
    angle = check_incidence(incidence_deg, elevation_deg)
    return beside_numeric(
        construct(setup, mode, angle, azimuth_deg, drawing=drawing, curves=curves)
    )


def beside_numeric(drawn: Ray) -> Comparison:
    """Integrate the ray that was constructed."""
    return beside(drawn, trace_ray(drawn.setup, drawn.mode, drawn.incidence_deg, drawn.azimuth_deg))


def beside(drawn: Ray, traced: Ray) -> Comparison:
    """Measure a constructed ray against one that is already integrated."""
    distance = shapely.hausdorff_distance(drawn.path.side_view, traced.path.side_view)
    if traced.path.lateral_km.any():
        distance = max(
            distance, shapely.hausdorff_distance(drawn.path.plan_view, traced.path.plan_view)
        )
    return Comparison(drawn, traced, float(distance))


@dataclass(frozen=True, repr=False)
class Convergence(Tabular):
    """How the error of one drawing falls as evenly spaced curves are added.

    Attributes
    ----------
    drawing : {"1948", "fine"}
        The drawing.
    curves : tuple of int
        The numbers of curves that were tried.
    error_km : tuple of float
        For each, the largest of the errors in range, apex range and apex height, in km.
    order : float or None
        p in error ∝ curves⁻ᵖ, by least squares; None if the error is negligible from the start.
    """

    drawing: str
    curves: tuple[int, ...]
    error_km: tuple[float, ...]
    order: float | None

    def to_dict(self) -> Columns:
        """Plain columns, with a row for each number of curves."""
        return plain(vars(self))


def convergence(
    setup: Setup,
    mode: str = "O",
    incidence_deg: float = VERTICAL,
    azimuth_deg: float = 0.0,
    *,
    elevation_deg: float | None = None,
) -> Rows[Convergence]:
    """Construct one ray on ever more curves, and find its errors against the numeric tracer.

    For this study the `fine` drawing gets the same few curves as `1948`, and may not go back to
    equation (1) for more.

    Parameters
    ----------
    setup : Setup
        The frequency, the field and the ionosphere, such as `PAPER`.
    mode : {"O", "X"}
        The ordinary or the extraordinary wave.
    incidence_deg : float
        The launch's angle from the vertical, in degrees, from 0 to below 90.
    azimuth_deg : float
        The launch's direction, in degrees clockwise from magnetic north.
    elevation_deg : float, optional
        The launch's angle above the horizon, in degrees, in place of `incidence_deg`.

    Returns
    -------
    Rows of Convergence
        That of the `1948` drawing, and that of `fine`.
    """
    truth = integrate(setup, mode, incidence_deg, azimuth_deg, elevation_deg=elevation_deg)
    top, angle = last_level(truth.mode, setup.Y), truth.incidence_deg
    sheet = partial(Sheet.of, setup, truth.mode, truth.azimuth_deg)
    families = (draw_family(setup, mode, np.linspace(0, top, count + 1)) for count in CURVE_COUNTS)
    by_hand = [ray_on(sheet(), angle, HandDrawing(count)) for count in CURVE_COUNTS]
    fine = [ray_on(sheet(family), angle) for family in families]
    return Rows([_fitted("1948", by_hand, truth), _fitted("fine", fine, truth)])


def _fitted(drawing: str, rays: list[Ray], truth: Ray) -> Convergence:
    distances = attrgetter("range_km", "apex_range_km", "apex_height_km")
    errors = abs(np.array([distances(ray) for ray in rays]) - distances(truth)).max(axis=1)
    fitted, order = errors > _FLOOR_KM, None
    fitted[:_LEAST_FITTED] = True
    if errors[0] > _FLOOR_KM and errors[fitted].all():
        order = -float(np.polyfit(np.log(CURVE_COUNTS)[fitted], np.log(errors[fitted]), 1)[0])
    return Convergence(drawing, CURVE_COUNTS, tuple(errors.tolist()), order)
