"""A worksheet at true scale, for carrying out the construction by hand."""

import io
from typing import Any, Literal

import matplotlib as mpl
from matplotlib.backends.backend_pdf import PdfPages

from poeverlein.errors import one_of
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

    Parameters
    ----------
    setup : Setup
        The frequency, the field and the ionosphere, such as `PAPER`.
    mode : {"O", "X"}
        The ordinary or the extraordinary wave.
    incidence_deg : float
        The angle from the vertical at the ground, in degrees. By default the paper's 24.1.
    azimuth_deg : float
        The ray's bearing, in degrees clockwise from magnetic north.
    curves : int
        How many evenly spaced n(φ) curves lie within the outer circle, from 2 to 30.
    paper : {"A4", "A3", "Letter"}
        The size of the pages.
    part : {"all", "task", "answer"}
        Which pages to make.
    elevation_deg : float, optional
        The angle from the horizon in degrees, in place of `incidence_deg`.

    Returns
    -------
    bytes
        A PDF file, to be printed at 100%. `read_sheet` reads a photograph of its first page.

    Raises
    ------
    InputError
        If the ray does not land, turns at the very edge of the layer, or needs a diagram that no
        page can hold.
    """
    one_of("part", part, ("all", "task", "answer"))
    angle = check_incidence(incidence_deg, elevation_deg)
    task = Exercise(setup, mode, angle, azimuth_deg, curves, paper)
    file = io.BytesIO()
    with mpl.rc_context(_SETTINGS):
        pages: list[Page] = []
        if part != "answer":
            pages += curves_page(task), layer_page(task), steps_page(task), *table_pages(task)
        if part != "task":
            pages += curves_page(task, solved=True), layer_page(task, solved=True)
            pages += table_pages(task, solved=True)
        figures = [page.figure for page in pages]
        with style.saving(figures), PdfPages(file, metadata={"CreationDate": None}) as pdf:
            for figure in figures:
                pdf.savefig(figure)
    return file.getvalue()
