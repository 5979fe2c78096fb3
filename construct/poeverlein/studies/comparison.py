"""The construction beside the numeric tracer."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from poeverlein.arrays import Floats
from poeverlein.display import Columns, Rows, Tabular, plain, stacked
from poeverlein.drafting.construct import construct
from poeverlein.errors import InputError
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


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Tabular):
    """One ray by both methods."""

    constructed: Ray
    numeric: Ray
    largest_distance_km: float
    """The Hausdorff distance between the paths: the larger of the side view's and the plan's."""

    @property
    def outcomes_differ(self) -> bool:
        """Whether one ray lands and the other does not."""
        return self.constructed.outcome != self.numeric.outcome

    def to_dict(self) -> Columns:
        """Plain columns, with a row for each method."""
        return stacked(ray.to_dict() for ray in (self.constructed, self.numeric))

    def difference_km(self, name: str) -> float:
        """Constructed minus numeric, for a distance such as "range_km"."""
        if name not in MEASURES:
            raise InputError(f"{name!r} is no distance of a ray; give one of {', '.join(MEASURES)}")
        return float(getattr(self.constructed, name) - getattr(self.numeric, name))

    def residual_km(self) -> Floats:
        """For each point of the constructed path, its distance from the numeric one, side on."""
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
    """Construct a ray and integrate it. The arguments are those of `construct`."""
    launch = setup, mode, check_incidence(incidence_deg, elevation_deg), azimuth_deg
    return beside_numeric(construct(*launch, drawing=drawing, curves=curves))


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
    """How the error of one drawing falls as evenly spaced curves are added."""

    drawing: str
    curves: tuple[int, ...]
    error_km: tuple[float, ...]
    """The largest of the errors in range, apex range and apex height."""
    order: float | None
    """p in error ∝ curves⁻ᵖ, by least squares; None if the error is negligible from the start."""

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
    """The errors of `1948` and of `fine`. For this, `fine` gets those curves and no more of (1)."""
    truth = integrate(setup, mode, incidence_deg, azimuth_deg, elevation_deg=elevation_deg)
    top, angle = last_level(truth.mode, setup.Y), truth.incidence_deg
    sheet = partial(Sheet.of, setup, truth.mode, truth.azimuth_deg)
    families = (draw_family(setup, mode, np.linspace(0, top, count + 1)) for count in CURVE_COUNTS)
    drawn = {
        "1948": [ray_on(sheet(), angle, HandDrawing(count)) for count in CURVE_COUNTS],
        "fine": [ray_on(sheet(family), angle) for family in families],
    }
    names = "range_km", "apex_range_km", "apex_height_km"
    results = []
    for drawing, rays in drawn.items():
        errors = np.array(
            [max(abs(getattr(r, n) - getattr(truth, n)) for n in names) for r in rays]
        )
        usable = (errors > _FLOOR_KM) | (np.arange(len(errors)) < 3)
        order = None
        if errors[0] > _FLOOR_KM and errors[usable].all():
            order = -float(np.polyfit(np.log(CURVE_COUNTS)[usable], np.log(errors[usable]), 1)[0])
        results.append(Convergence(drawing, CURVE_COUNTS, tuple(errors.tolist()), order))
    return Rows(results)
