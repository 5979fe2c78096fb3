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
    """Construct one ray by Poeverlein's method (section B of the paper).

    The refractive index n is drawn against the wave normal's angle φ, a curve for each height. A
    vertical line at n sin φ = sin φ₀ cuts the curves, and their normals there are the ray's
    directions. `poeverlein.steps` has the steps one by one.

    Parameters
    ----------
    setup : Setup
        The frequency, the Earth's field and the ionosphere, such as `PAPER`.
    mode : {"O", "X"}
        The ordinary or the extraordinary wave.
    incidence_deg : float
        The angle of incidence φ₀, in degrees from the vertical: at least 0, and below 90.
    azimuth_deg : float
        The direction of the launch, in degrees clockwise from magnetic north.
    drawing : {"fine", "1948"} or HandDrawing
        "fine" is as accurate as a numeric tracer. "1948" has ten curves, as a hand would draw
        them, and a `HandDrawing` varies that.
    curves : CurveFamily, optional
        Curves that take the place of equation (1), such as those of a scan.
    elevation_deg : float, optional
        The launch in degrees above the horizon, in place of `incidence_deg`.

    Returns
    -------
    Ray
        With its path and its drawing. A ray that escapes is a result too: see its `outcome`.

    Raises
    ------
    InputError
        For a value out of range, or the X wave at the gyrofrequency.
    TracingError
        If the drawing cannot tell where the ray turns.

    Warns
    -----
    PoeverleinWarning
        If the ray may be less accurate than usual, or strains the model, as on a flat Earth.

    Examples
    --------
    >>> import poeverlein as pv
    >>> ray = pv.construct(pv.PAPER, mode="O", incidence_deg=24.1)
    >>> ray.outcome, round(ray.range_km, 2), round(ray.apex_height_km, 2)
    ('landed', 266.99, 244.93)
    >>> round(pv.construct(pv.PAPER, "O", 24.1, drawing="1948").range_km, 2)
    266.84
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
