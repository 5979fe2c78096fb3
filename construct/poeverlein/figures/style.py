"""What all figures share: colours, marks, and rendering to the same bytes every time."""

import io
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import OffsetFrom, Text
from numpy.typing import ArrayLike

from poeverlein.medium.earth import compass
from poeverlein.medium.setup import Setup

INK, GREY, FAINT, ACCENT, GREEN = "#1b1b1b", "#6b6b6b", "#b9b9b9", "#c2410c", "#15803d"
BLUE, RED = "#1d4ed8", "#b91c1c"
COLOUR = {"O": BLUE, "X": RED}
DASHES = {"O": "-", "X": "-."}
MARKER = {"O": "o", "X": "x"}
SMALL = 8.5
"""The size of labels and legends, in points."""

Drawable = Figure | Axes
Pair = tuple[float, float]

_ARROW = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0}
_FIELD_ARROW_PT, _FIELD_LETTER_PT = 30, 8.64
"""The arrow's length for a field that lies in the plane, and its letter's distance from it."""

_LEAST_IN_PLANE = 0.2
"""If a smaller part of the field lies in the plane, an arrow would show no direction."""

MM_PER_INCH, PT_PER_INCH = 25.4, 72

_SCREEN_DPI = 100
_WHEN_SAVING: dict[Any, Any] = {
    "svg.hashsalt": "poeverlein",
    "svg.fonttype": "none",  # text stays text
    "pdf.fonttype": 42,  # TrueType; journals refuse Type 3
    "text.usetex": False,
}
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


@contextmanager
def saving(figures: Iterable[Figure], trim: bool = False) -> Iterator[None]:
    """Overrule those of a user's settings that would crop a page, or hand its text to LaTeX."""
    if mpl.rcParams["text.usetex"]:  # only then, since the search is slow
        for figure in figures:
            for text in figure.findobj(Text):
                text.set_usetex(False)
    with mpl.rc_context(_WHEN_SAVING | {"savefig.bbox": "tight" if trim else None}):
        yield


def render(drawn: Drawable, kind: str, trim: bool = False, dpi: int | None = None) -> bytes:
    """One of our figures as "png", "svg" or "pdf", with no date and no random names in it.

    `trim` fits the page to the drawing, whose shape at equal scales depends on the rays.
    """
    figure, file = drawn.figure, io.BytesIO()
    assert isinstance(figure, NotebookFigure)
    with saving([figure], trim):
        figure.savefig(file, format=kind, dpi=dpi or figure.file_dpi, metadata=_UNDATED.get(kind))
    return file.getvalue()


def for_screen(drawn: Drawable) -> bytes:
    """The figure as a PNG of the size for a notebook."""
    return render(drawn, "png", trim=True, dpi=_SCREEN_DPI)


class NotebookFigure(Figure):
    """A notebook shows a plain figure only after pyplot has set it up. This one shows itself."""

    file_dpi = 160
    _repr_png_ = for_screen


class NotebookAxes(Axes):
    """The only axes of a figure, which is shown in their place."""

    _repr_png_ = for_screen


def new_figure(width: float, height: float) -> Figure:
    """A figure of this size in inches."""
    return NotebookFigure((width, height), layout="constrained")


def axes_or_new(ax: Axes | None, width: float, height: float) -> Axes:
    """The caller's axes, or those of a new figure."""
    return ax or new_figure(width, height).add_subplot(axes_class=NotebookAxes)


def frame(ax: Axes, across: str, up: str, equal: bool = False) -> None:
    """Label the axes, and open the frame."""
    ax.set(xlabel=across, ylabel=up)
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(labelsize=SMALL)
    if equal:
        ax.set_aspect("equal")


def title(ax: Axes, text: str) -> None:
    """A panel's heading."""
    ax.set_title(text, size=10, loc="left")


def legend(ax: Axes, place: Any = "best", most_rows: int = 100) -> None:
    """One entry for each name among the lines. It may also be placed "beside" the axes."""
    named = dict(zip(*ax.get_legend_handles_labels()[::-1], strict=True))
    anchor = None
    if place == "beside":
        place, anchor = "upper left", (1, 1)
    ax.legend(
        named.values(),
        named,
        loc=place,
        bbox_to_anchor=anchor,
        ncols=math.ceil(len(named) / most_rows),
        frameon=False,
        fontsize=SMALL,
    )


def mode_style(mode: str, **changes: Any) -> dict[str, Any]:
    """O and X differ in dashes as well as in colour, so that they survive a monochrome print."""
    return {"color": COLOUR[mode], "linestyle": DASHES[mode], "linewidth": 1.4, **changes}


def label(
    ax: Axes,
    text: str,
    at: ArrayLike,
    shift: Pair = (0, 0),
    align: str = "center",
    colour: str = INK,
    boxed: bool = False,
) -> None:
    """Small text beside a point, shifted by typographic points."""
    ax.annotate(
        text,
        tuple(np.asarray(at)),
        shift,
        textcoords="offset points",
        ha=align,
        va="center",
        size=SMALL,
        color=colour,
        bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.6} if boxed else None,
    )


def arrow(
    ax: Axes, start: ArrayLike, step: ArrayLike, colour: str = INK, width: float = 1.0
) -> None:
    """An arrow in data coordinates."""
    tail, tip = np.cumsum([start, step], axis=0)
    look = _ARROW | {"color": colour, "lw": width, "mutation_scale": 8}
    ax.annotate("", tip, tail, arrowprops=look, annotation_clip=False)


def mark_directions(ax: Axes, azimuth_deg: float) -> None:
    """Name the compass direction under each end of the horizontal axis."""
    ends = {"left": f"← {compass(azimuth_deg + 180)}", "right": f"{compass(azimuth_deg)} →"}
    for x, side in enumerate(ends):
        ax.annotate(
            ends[side],
            (x, 0),
            (0, -25),
            xycoords="axes fraction",
            textcoords="offset points",
            ha=side,
            va="center",
            weight="bold",
        )


def mark_field(ax: Axes, setup: Setup, azimuth_deg: float, at: Pair, colour: str = GREEN) -> None:
    """An arrow for the field, as projected into the plane, centred on a point of the axes."""
    along, _, up = setup.field_direction(azimuth_deg)
    in_plane = np.hypot(along, up)
    if setup.field_nt == 0 or in_plane < _LEAST_IN_PLANE:
        return
    points, look = OffsetFrom(ax, at), _ARROW | {"color": colour, "lw": 1.3}
    x, y = np.multiply([along, up], _FIELD_ARROW_PT / 2)
    ax.annotate("", (x, y), (-x, -y), points, arrowprops=look)
    above = tuple(np.multiply([-up, along], np.sign(along or 1) * _FIELD_LETTER_PT / in_plane))
    ax.annotate("H", above, xycoords=points, color=colour, style="italic", ha="center", va="center")


def describe(setup: Setup) -> str:
    """The wave and the field, for a title."""
    field = f"{setup.field_nt:.0f} nT, dip {setup.dip_deg:.3g}°" if setup.field_nt else "no field"
    return f"{setup.frequency_mhz:.4g} MHz, {field}"
