"""A page that is laid out in millimetres, from its lower left corner."""

from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from poeverlein.figures.style import MM_PER_INCH, PT_PER_INCH

BAR_MM = 100.0
MARGIN_MM = 15.0
TEXT_PT = 9.0

_MM_PER_PT = MM_PER_INCH / PT_PER_INCH
_FONT = "DejaVu Sans"
_SPACE_EM = 0.318
"""The width of that font's space."""

_LEADING = 1.3
"""From one line to the next, in units of the type's size."""


class Page:
    """It has a heading, the exercise's title, and a bar by which to check the printer's scale."""

    def __init__(self, size_mm: tuple[float, float], heading: str, title: str) -> None:
        self.width, self.height = size_mm
        self.figure = Figure(figsize=(self.width / MM_PER_INCH, self.height / MM_PER_INCH))
        self.figure.set_layout_engine("none")
        self.paper = self.canvas(0, 0, *size_mm)
        self.write(MARGIN_MM, self.height - 15, heading, 13)
        self.write(MARGIN_MM, self.height - 21, title)

        ticks = MARGIN_MM + np.arange(0, BAR_MM + 1, 10)
        self.paper.plot(
            ticks[[0, -1]], [11, 11], color="black", linewidth=0.8, solid_capstyle="butt"
        )
        self.paper.vlines(ticks, 11, 14, color="black", linewidth=0.5)
        note = f"{BAR_MM:g} mm, if printed at 100% and not fitted to the page"
        self.write(ticks[-1] + 3, 11, note, 7.5)

    def axes(self, left: float, bottom: float, width: float, height: float) -> Axes:
        across, up = self.width, self.height
        return self.figure.add_axes((left / across, bottom / up, width / across, height / up))

    def canvas(self, left: float, bottom: float, width: float, height: float) -> Axes:
        """Axes with no frame, whose unit is the millimetre."""
        ax = self.axes(left, bottom, width, height)
        ax.set(xlim=(0, width), ylim=(0, height))
        ax.set_axis_off()
        return ax

    def write(
        self, x: float, baseline: float, text: str, size: float = TEXT_PT, **look: Any
    ) -> None:
        """One line."""
        self.paper.text(x, baseline, text, size=size, family=_FONT, **look)

    def paragraph(
        self, text: str, top: float, indent: float = 0, inset: float = 0, size: float = TEXT_PT
    ) -> float:
        """Text folded between the margins, less an indent on the left and an inset on the right.

        Returns the height at which it ends.
        """
        lines: list[str] = []
        em, used = size * _MM_PER_PT, np.inf
        for word in text.split(" "):
            used += _SPACE_EM + _width_em(word)
            if used * em < self.width - 2 * MARGIN_MM - indent - inset:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
                used = _width_em(word)
        for line in lines:
            top -= _LEADING * em
            self.write(MARGIN_MM + indent, top, line, size)
        return top


@cache
def _width_em(word: str) -> float:
    font = FontProperties(family=_FONT, size=1)
    return text_to_path.get_text_width_height_descent(word, font, False)[0]
