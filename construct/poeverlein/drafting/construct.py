"""The construction's public face."""

from poeverlein.arrays import Floats
from poeverlein.drafting.diagram import Diagram
from poeverlein.drafting.procedure import draw_ray
from poeverlein.families import limits
from poeverlein.families.family import CurveFamily
from poeverlein.families.sheet import Sheet
from poeverlein.medium.setup import Setup
from poeverlein.rays import caveats, launch
from poeverlein.rays.drawings import Drawing, hand_of
from poeverlein.rays.ray import Endings, Ray


def construct(
    setup: Setup,
    mode: str = "O",
    incidence_deg: float = launch.VERTICAL,
    azimuth_deg: float = 0.0,
    *,
    drawing: Drawing = "fine",
    curves: CurveFamily | None = None,
    elevation_deg: float | None = None,
) -> Ray:
    """Construct one ray by Poeverlein's method.

    Incidence is from the vertical; `elevation_deg`, from the horizon, may take its place. Azimuth
    is clockwise from magnetic north. `drawing` is "fine", "1948" or a `HandDrawing`. With `curves`,
    those take the place of equation (1).
    """
    sheet = Sheet.checked(setup, mode, azimuth_deg, curves)
    angle, hand = launch.check_incidence(incidence_deg, elevation_deg), hand_of(drawing)
    limits.check_coverage(sheet, angle)
    diagram = Diagram.rule(sheet, angle, hand)
    ray = draw_ray(diagram)
    limits.warn_if_unresolved(sheet, angle, diagram.error_km)

    def roughly(sphere: Setup, mode: str, angles_deg: Floats, azimuth_deg: float) -> Endings:
        """The same ray on a sphere, just well enough for the warning about a flat Earth."""
        twin = Diagram.rule(Sheet.checked(sphere, mode, azimuth_deg, curves), angle, hand)
        twin.tolerance_km = caveats.NOTABLE_KM
        return Endings.of([draw_ray(twin)])

    caveats.warn_of_limits(ray, roughly)
    caveats.warn_of_drift(ray)
    return ray
