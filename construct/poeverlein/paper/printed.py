"""What the paper states, in our words, with the figures that it prints.

No code that computes a ray or a piece of evidence imports this module. Sections are the paper's
letters, with our translation of its headings.
"""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Statement:
    """One checkable statement. `printed` keeps the paper's digits, which set its precision."""

    id: str
    section: str
    text: str
    printed: str | None = None
    drawn: bool = False
    """Whether the figure was read off a drawing, rather than calculated."""

    @property
    def value(self) -> float | None:
        """The printed figure as a number."""
        return None if self.printed is None else float(self.printed)

    @property
    def half_digit(self) -> float:
        """Half a unit of the last printed digit."""
        return 0.5 * 10.0 ** int(Decimal(self.printed or 0).as_tuple().exponent)


_RECEIVER = "268"
RECEIVER_KM = float(_RECEIVER)

_SECTIONS: dict[str, list[tuple[str, str] | tuple[str, str, str] | tuple[str, str, str, bool]]] = {
    "B, Basic facts and formulas": [
        (
            "o-vertical-height",
            "The vertical O ray turns at the height that it would reach without a field.",
        ),
        (
            "o-transverse-index",
            "Square to the field, the O wave has the index that it would have without one.",
        ),
        (
            "o-nearer-field-free",
            "The O index is always nearer to the field-free one than the X index is.",
        ),
        (
            "polarisation-formulas",
            "Equations (2) to (4) give the wave's electric and magnetic fields.",
        ),
        (
            "polarisation-reciprocal",
            "O and X turn in opposite senses and have reciprocal axis ratios.",
        ),
    ],
    "B, Graphical procedure": [
        ("normal-is-poynting", "The curve normal is the direction of the mean Poynting vector."),
        (
            "touching-turn-horizontal",
            "Where the line touches the last curve, the ray turns horizontally.",
        ),
        ("meridian-stays-in-plane", "A ray launched in the magnetic meridian never leaves it."),
    ],
    "C, Data and assumptions": [
        ("frequency", "A wavelength of 80 m is a frequency of 3.75 MHz.", "3.75"),
        ("gyro-wavelength", "In a field of 0.5 oersted the gyro wavelength is 214 m.", "214"),
        ("scaling", "Multiplying all heights by one factor scales the paths by it."),
    ],
    "C, Without a field": [
        (
            "field-free-parabola",
            "Without a field the paths are parabolas, whose depth in the layer goes as cos²φ₀.",
        ),
    ],
    "C, Examples of ray paths": [
        (
            "vertical-o-deflection",
            "The vertical O ray turns 11 km north of the zenith.",
            "11",
            True,
        ),
        (
            "vertical-x-deflection",
            "The vertical X ray leans south, and by less than the O ray leans north.",
        ),
        ("vertical-retrace", "A vertical ray comes back along its own path."),
        (
            "vertical-delay",
            "A vertical echo's delay can be computed as usual, ignoring the deflection.",
        ),
        (
            "deflection-near-peak",
            "The deflection would be much larger for a reflection near a layer's peak.",
        ),
        ("cusp-limit", "O rays have a cusp up to 12.7° of incidence, north and south.", "12.7"),
        ("cusp-height", "Every cusped ray turns at the height of the vertical ray."),
        ("cusp-reversal", "At the cusp the ray reverses its direction."),
        (
            "cusp-meridian-only",
            "Cusps occur only in the meridian; in other planes the apex falls from "
            "the first degree on.",
        ),
        ("x-never-cusp", "The oblique X ray never has a cusp."),
        ("paths-reversible", "A path also holds when it is travelled backward."),
        (
            "asymmetry-falls",
            "Beyond the cusp cone, the paths grow less lopsided as the incidence grows.",
        ),
        ("asymmetry-meridian", "Paths in the meridian are more lopsided than in any other plane."),
        (
            "asymmetry-wavelength",
            "At a given incidence, the part in the layer is more lopsided for longer waves.",
        ),
        ("long-waves-shallower", "Longer waves enter the layer less deeply."),
        (
            "o-above-field-free",
            "An oblique O ray turns a little higher than it would without a field.",
        ),
        ("x-below-field-free", "An X ray turns much lower than it would without a field."),
        (
            "dead-zone-line",
            "The O ray's smallest dead zone is a north-south line, which then grows into an area.",
        ),
        ("west-east-returns", "A west-east ray leaves its plane and returns to it, symmetrically."),
        (
            "other-planes-deviate",
            "In any other plane off the meridian, the ray does not return to its plane.",
        ),
        ("cusp-limit-gyro", "At the gyro wavelength the cusps reach to 17.3°.", "17.3"),
        ("cusp-limit-long-waves", "For ever longer waves that limit tends to 25°.", "25"),
        (
            "x-near-gyro",
            "Toward the gyro wavelength the X ray's turn sinks to the base of the layer.",
        ),
        (
            "x-above-gyro",
            "Beyond it, the X ray turns above the O ray and often takes a complicated path.",
        ),
        (
            "x-above-gyro-absorbed",
            "That X ray is probably so strongly absorbed that it does not return.",
        ),
    ],
    "C, From one transmitter to one receiver": [
        (
            "two-paths",
            "The O ray at 24.1° lands at 268 km, with the X ray at 28.7°.",
            _RECEIVER,
            True,
        ),
        ("two-paths-x", "The X ray at 28.7° lands at 268 km.", _RECEIVER, True),
    ],
    "C, A special case": [
        (
            "continuity-conditions",
            "Except at the cusp limit, the fields can be matched across the point of reflection.",
        ),
        (
            "window-apex",
            "The southward ray at the cusp limit passes X = 1 and turns at X = 1.34.",
            "1.34",
        ),
        ("window-absorbed", "That ray does not come back, which leaves a blind spot to the south."),
        (
            "window-north",
            "The northward ray at the cusp limit probably splits, and a part turns "
            "slightly higher and is absorbed.",
        ),
        (
            "window-escapes-alone",
            "A layer that reflects every other ray may still let the southward one through.",
        ),
    ],
    "C, Partial reflection": [
        (
            "window-partial",
            "Its neighbours are partly reflected, by a barrier that thins to "
            "nothing at the cusp limit.",
        ),
        ("cusp-splits", "Every cusped ray might shed a second ray at its cusp."),
    ],
    "C, Polarisation": [
        (
            "polarisation-entry-exit",
            "A steep O ray enters nearly right-circular and leaves nearly left-circular; "
            "the X ray and the southern hemisphere are the reverse.",
        ),
        (
            "polarisation-linear",
            "The polarisation is linear where the ray runs square to the field.",
        ),
        (
            "polarisation-along-field",
            "Seen along the field, O always turns anticlockwise and X clockwise, but for "
            "X beyond the gyro wavelength above X = 1.",
        ),
        (
            "polarisation-major-axis",
            "In Fig. 6 the major axis of the magnetic ellipse is square to the "
            "plane of the drawing.",
        ),
        (
            "polarisation-flat-rays",
            "Very flat rays keep their sense, so a flat southward O ray arrives right-handed.",
        ),
    ],
    "C, The reciprocity law": [
        ("reciprocity", "Exchanging the stations changes how the power splits between O and X."),
    ],
}

STATEMENTS = tuple(
    Statement(row[0], section, *row[1:]) for section, rows in _SECTIONS.items() for row in rows
)
