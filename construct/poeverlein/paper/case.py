"""The conditions that the paper assumes, and our choices where it names none.

H. Poeverlein, "Strahlwege von Radiowellen in der Ionosphäre (Erste Mitteilung)", Sitzungsberichte
der mathematisch-naturwissenschaftlichen Klasse der Bayerischen Akademie der Wissenschaften,
Jahrgang 1948 (München 1949). Its results are in `statements`.
"""

from poeverlein.medium.setup import Mode, Setup

PAPER = Setup()
"""The `Setup` of the paper's examples (section C).

The frequency is 3.75 MHz, a wavelength of 80 m. The field is 0.5 oersted, or 50 000 nT, and dips by
65 degrees. The density rises linearly from nothing at 200 km to X = 1 at 250 km. The Earth is flat,
and there are no collisions. Vary it with `dataclasses.replace`.
"""

WAVELENGTH_M = 80.0
LINK_INCIDENCE_DEG: dict[Mode, float] = {"O": 24.1, "X": 28.7}
"""The two directions of Fig. 5, by the mode that reaches the receiver."""

LINK_ROUNDING_DEG = 0.05
"""Half a unit of those angles' last digit."""

# The text gives no angles for Figs. 3 and 4 and no levels for Fig. 1. These are ours.
RAYS_DEG = {"a": 0.0, "b": 8.0, "c": 20.0}
FIG_1_LEVELS = (0.0, 0.5, 0.9, 1.0)
WIDTH_MM = 170.0
"""Of a figure, unless another is asked for: both columns of a journal."""
