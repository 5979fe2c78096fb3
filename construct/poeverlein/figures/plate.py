"""A figure as a journal wants it: of a given width, in one language, in colour or without."""

import re
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Annotation, Text
from matplotlib.ticker import MultipleLocator

from poeverlein.errors import number, one_of
from poeverlein.figures import style
from poeverlein.figures.style import MM_PER_INCH, PT_PER_INCH

WIDTH_LIMITS_MM = 80.0, 400.0
_TYPE_PT = {85.0: 7.0, 170.0: 9.0}
"""The size of the lettering by the width in mm: for one column, and for two."""

_LEFT_EM, _BOTTOM_EM, _RIM_EM = 5.0, 3.8, 0.6
"""The margins at the left and the bottom if there are scales, and those without."""


class PrintFigure(style.NotebookFigure):
    """It keeps its width and its fonts, whoever saves it."""

    file_dpi = 300

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with style.saving([self]):
            super().savefig(*arguments, **options)


@dataclass(frozen=True)
class Plate:
    """The lettering keeps a legible size, whatever the width."""

    width_mm: float
    monochrome: bool
    language: str

    def __post_init__(self) -> None:
        number("width_mm", self.width_mm, *WIDTH_LIMITS_MM, "mm")
        one_of("language", self.language, ("en", "de"))

    @property
    def type_pt(self) -> float:
        """The size of all lettering."""
        return float(np.interp(self.width_mm, [*_TYPE_PT], [*_TYPE_PT.values()]))

    def ink(self, colour: str) -> str:
        """That colour, or black."""
        return style.INK if self.monochrome else colour

    def say(self, english: str, german: str | None = None) -> str:
        """The text in the plate's language. German has a decimal comma."""
        if self.language == "en":
            return english
        return re.sub(r"(?<=\d)\.(?=\d)", ",", german or english)

    def axes(
        self,
        across: style.Pair,
        up: style.Pair,
        step: float = 1.0,
        scales: Literal["both", "bottom", "none"] = "both",
    ) -> Axes:
        """A new figure's only axes, with these limits at equal scales and a tick at each step."""
        em = self.type_pt / PT_PER_INCH
        rim = _RIM_EM * em
        left = _LEFT_EM * em if scales == "both" else rim
        bottom = rim if scales == "none" else _BOTTOM_EM * em
        width = self.width_mm / MM_PER_INCH
        inner_width = width - left - rim
        inner_height = inner_width * np.ptp(up) / np.ptp(across)
        height = bottom + inner_height + rim
        figure = PrintFigure((width, height))
        figure.set_layout_engine("none")  # whatever the user's settings say
        box = left / width, bottom / height, inner_width / width, inner_height / height
        ax = figure.add_axes(box, xlim=across, ylim=up)
        for axis in ax.xaxis, ax.yaxis:
            axis.set_major_locator(MultipleLocator(step))
        return ax

    def letter(self, ax: Axes) -> None:
        """Bring all text and arrowheads of the finished figure to their size."""
        ax.tick_params(labelsize=self.type_pt)
        for text in ax.findobj(Text):
            text.set_fontsize(self.type_pt)
            if isinstance(text, Annotation) and text.arrow_patch:
                text.arrow_patch.set_mutation_scale(0.8 * self.type_pt)
