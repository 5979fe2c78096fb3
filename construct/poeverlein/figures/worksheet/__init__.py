"""A worksheet at true scale, for carrying out the construction by hand."""

import io
from collections.abc import Iterator
from typing import Any, Literal

import matplotlib as mpl
from matplotlib.backends.backend_pdf import PdfPages

from poeverlein.errors import InputError
from poeverlein.figures import style
from poeverlein.figures.worksheet.diagram import curves_page
from poeverlein.figures.worksheet.exercise import Exercise
from poeverlein.figures.worksheet.layer import layer_page
from poeverlein.figures.worksheet.page import Page
from poeverlein.figures.worksheet.steps import steps_page
from poeverlein.figures.worksheet.table import table_pages
from poeverlein.medium.setup import Setup
from poeverlein.paper.case import LINK_INCIDENCE_DEG
from poeverlein.rays.launch import Default, check_incidence

Part = Literal["all", "task", "answer"]

_USUAL_DEG = Default(LINK_INCIDENCE_DEG["O"])
_SETTINGS: dict[Any, Any] = {"pdf.fonttype": 42, "path.simplify": False}
"""Text that can be searched, and curves without facets for a ruler to rest on."""


def worksheet_pdf(
    setup: Setup,
    mode: str = "O",
    incidence_deg: float = _USUAL_DEG,
    azimuth_deg: float = 0.0,
    *,
    curves: int = 10,
    paper: str = "A4",
    part: Part = "all",
    elevation_deg: float | None = None,
) -> bytes:
    """The `1948` drawing of one ray, as a "task" of four pages and an "answer" of three.

    The task has the curves, the layer, the steps and a table. The answer has the first two and the
    last of those again, at the same scale and filled in. A long table takes further pages.
    """
    if part not in ("all", "task", "answer"):
        raise InputError(f"part is {part!r}; give 'all', 'task' or 'answer'")
    angle = check_incidence(incidence_deg, elevation_deg)
    task = Exercise.set(setup, mode, angle, azimuth_deg, curves, paper)
    file = io.BytesIO()
    with mpl.rc_context(_SETTINGS):
        figures = [page.figure for page in _pages(task, part)]
        with style.saving(figures), PdfPages(file, metadata={"CreationDate": None}) as pdf:
            for figure in figures:
                pdf.savefig(figure)
    return file.getvalue()


def _pages(task: Exercise, part: Part) -> Iterator[Page]:
    if part != "answer":
        yield from (curves_page(task), layer_page(task), steps_page(task), *table_pages(task))
    if part != "task":
        yield from (curves_page(task, solved=True), layer_page(task, solved=True))
        yield from table_pages(task, solved=True)
