"""A page that is laid out in millimetres, from its lower left corner."""

from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

BAR_MM = 100.0
MARGIN_MM = 15.0
TEXT_PT = 9.0

_MM_PER_INCH, _MM_PER_PT = 25.4, 25.4 / 72
_FONT, _LEADING = "DejaVu Sans", 1.3


class Page:
    """It has a heading, the exercise's title, and a bar by which to check the printer's scale."""

    def __init__(self, size_mm: tuple[float, float], heading: str, title: str) -> None:
        self.width, self.height = size_mm
        self.figure = Figure(figsize=(self.width / _MM_PER_INCH, self.height / _MM_PER_INCH))
        self.figure.set_layout_engine("none")
        self.paper = self.axes(0, 0, *size_mm)
        self.paper.set(xlim=(0, self.width), ylim=(0, self.height))
        self.paper.set_axis_off()
        self.write(MARGIN_MM, self.height - 15, heading, 13)
        self.write(MARGIN_MM, self.height - 21, title)

        ticks = MARGIN_MM + np.arange(0, BAR_MM + 1, 10)
        self.rule(ticks[[0, -1]], [11, 11], linewidth=0.8, solid_capstyle="butt")
        self.paper.vlines(ticks, 11, 14, color="black", linewidth=0.5)
        note = f"{BAR_MM:g} mm, if printed at 100% and not fitted to the page"
        self.write(ticks[-1] + 3, 11, note, 7.5)

    def axes(self, left: float, bottom: float, width: float, height: float) -> Axes:
        across, up = self.width, self.height
        return self.figure.add_axes((left / across, bottom / up, width / across, height / up))

    def write(
        self, x: float, baseline: float, text: str, size: float = TEXT_PT, **look: Any
    ) -> None:
        """One line."""
        self.paper.text(x, baseline, text, size=size, family=_FONT, **look)

    def paragraph(
        self, x: float, top: float, width: float, text: str, size: float = TEXT_PT
    ) -> float:
        """Text folded to a width. Returns the height at which it ends."""
        for line in _folded(text, width / _MM_PER_PT / size):
            top -= _LEADING * size * _MM_PER_PT
            self.write(x, top, line, size)
        return top

    def rule(self, xs: Any, ys: Any, color: str = "black", **look: Any) -> None:
        self.paper.plot(xs, ys, color=color, **look)


def _folded(text: str, width_em: float) -> list[str]:
    first, *words = text.split(" ")
    lines, used, space = [first], _width_em(first), _width_em("x x") - _width_em("xx")
    for word in words:
        used += space + _width_em(word)
        if used < width_em:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
            used = _width_em(word)
    return lines


@cache
def _width_em(word: str) -> float:
    font = FontProperties(family=_FONT, size=1)
    return text_to_path.get_text_width_height_descent(word, font, False)[0]
