"""The steps of the paper's section B, one function each. `construct` is made of them.

    rule_line → draw_curve → cut → measure_normal → chain → patch_parabola → smooth

All but `draw_curve` take any shapely curve, so they serve any stratified medium.
The notebook `examples/by_hand.ipynb` goes through them with pictures.
"""

import numpy as np
import shapely

from poeverlein.drafting.crossings import cut, rule_line
from poeverlein.drafting.curves import draw_curves
from poeverlein.drafting.normals import measure_normal
from poeverlein.drafting.parabola import patch_parabola
from poeverlein.drafting.polygon import chain
from poeverlein.drafting.smooth import smooth
from poeverlein.errors import InputError, number
from poeverlein.families.sheet import Sheet
from poeverlein.medium.profiles import MAX_HEIGHT_KM
from poeverlein.medium.setup import Setup

__all__ = ["chain", "cut", "draw_curve", "measure_normal", "patch_parabola", "rule_line", "smooth"]


def draw_curve(
    setup: Setup,
    mode: str,
    height_km: float,
    azimuth_deg: float = 0.0,
    line: shapely.LineString | None = None,
) -> shapely.LineString:
    """Draw n against φ for the electron density at one height, by equation (1).

    Parameters
    ----------
    setup : Setup
        The frequency, the field and the ionosphere, such as `PAPER`.
    mode : {"O", "X"}
        The ordinary or the extraordinary wave.
    height_km : float
        The height that the curve belongs to, in km. A curved Earth enlarges it by (R + h)/R.
    azimuth_deg : float
        The plane of incidence, in degrees clockwise from magnetic north.
    line : shapely.LineString, optional
        A line from `rule_line`, near which the curve is drawn far more finely.

    Returns
    -------
    shapely.LineString
        The closed curve, as (n sin φ, n cos φ). It is empty where the wave has none: from the
        density on at which the curves collapse.

    Examples
    --------
    >>> import poeverlein as pv
    >>> curve = pv.steps.draw_curve(pv.PAPER, "O", height_km=225)
    >>> round(curve.bounds[2], 2)  # the largest n sin φ that gets this high
    0.74
    """
    sheet = Sheet.checked(setup, mode, azimuth_deg)
    height = np.array([number("height_km", height_km, 0, MAX_HEIGHT_KM, "km")])
    if line is not None and not (
        isinstance(line, shapely.LineString) and line.bounds[0] == line.bounds[2]
    ):
        raise InputError(f"line is {line!r:.40}; give a vertical line from `rule_line`")
    X = setup.X(height)
    if X[0] >= sheet.wave.top:
        return shapely.LineString()
    return draw_curves(sheet, height, X, line)[0]
