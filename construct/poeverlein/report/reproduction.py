"""The main job: the figures, their data, the verdicts, and the page that holds them all."""

import os
import platform
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from poeverlein.display import Brief, Record, Rows, rows_of
from poeverlein.drafting.construct import construct
from poeverlein.fans.fan import Progress
from poeverlein.files.claims import claim_rows, claims_content
from poeverlein.files.disk import FilePath
from poeverlein.files.json_and_csv import to_csv, to_json
from poeverlein.files.saving import check_writable, write_files
from poeverlein.medium.setup import MODES
from poeverlein.paper.case import LINK_INCIDENCE_DEG, PAPER, WIDTH_MM
from poeverlein.paper.findings import tally
from poeverlein.paper.neglects import neglects
from poeverlein.paper.statement import Witness
from poeverlein.paper.verdicts import Claim, conclude, gather
from poeverlein.processes import process_pool
from poeverlein.report.pages import render_page
from poeverlein.report.stored import ANGLES_DEG, stored_frames
from poeverlein.studies.comparison import beside, compare
from poeverlein.studies.drafting_error import Draughtsman
from poeverlein.studies.experiment import experiment

_NUMBERS = range(1, 7)
_KINDS = "png", "svg", "pdf"
_SHARES: tuple[tuple[Witness, ...], ...] = ("construction", "formula"), ("numeric", "full wave")
"""Two halves of the checks that take about equally long."""

_WORKERS = min(len(_SHARES) + 1, os.cpu_count() or 1)
"""One for each half, and one for all the rest, if there are cores for them."""

STEPS = 12
"""The jobs of `reproduce`, which is what the calls to `progress` add up to."""

_FILES = (
    *(f"fig{number}.{kind}" for number in _NUMBERS for kind in (*_KINDS, "csv")),
    "captions.txt", "claims.json", "claims.csv", "comparison.csv", "neglects.csv",
    "report.html", "experiment.svg", "experiment.csv",
)  # fmt: skip
_LIBRARIES = "poeverlein", "numpy", "scipy", "shapely", "matplotlib"


@dataclass(frozen=True, repr=False)
class Reproduction(Brief):
    """What `reproduce` wrote and found.

    Attributes
    ----------
    report : Path
        The page `report.html`, which holds all the rest and opens without a network.
    files : tuple of Path
        Every file that was written, the page among them.
    claims : Rows of Claim
        The verdict on each of the paper's statements, as `verify` gives it.
    """

    report: Path
    files: tuple[Path, ...]
    claims: Rows[Claim]


def reproduce(
    out: FilePath = "out",
    *,
    parallel: bool = False,
    progress: Progress | None = None,
    width_mm: float = WIDTH_MM,
    monochrome: bool = False,
    language: str = "en",
) -> Reproduction:
    """Write the six figures with their data, the verdicts and `report.html` into a folder.

    It takes most of a minute. Nothing in the folder changes until everything has been computed.

    Parameters
    ----------
    out : str or path
        The folder. It is made if need be.
    parallel : bool
        Share the work among up to three more processes. A script then needs the usual
        ``if __name__ == "__main__":`` guard.
    progress : callable, optional
        Called with 1 as each of the 12 jobs is finished.
    width_mm : float
        The width of each figure, from 80 to 400 mm.
    monochrome : bool
        Draw the figures in black and grey.
    language : {"en", "de"}
        Of the figures' lettering and captions.

    Returns
    -------
    Reproduction
        The files and the verdicts.

    Raises
    ------
    InputError
        If a file could not be written, or for any other width or language. This comes at once.
    """
    from poeverlein.figures.plate import Plate

    plate, hand = Plate(width_mm, monochrome, language), Draughtsman()
    paths = {name: Path(out, name) for name in _FILES}
    for path in paths.values():
        check_writable(path)
    jobs: list[Any] = [
        *(partial(gather, PAPER, hand, share) for share in _SHARES),
        partial(stored_frames, PAPER),
        _comparison,
        partial(neglects, PAPER),
        _experiment,
        *(partial(_figure, number, **vars(plate)) for number in _NUMBERS),
    ]
    with process_pool(_WORKERS if parallel else 1) as pool:
        ours, theirs, live, comparison, costs, contents, *drawn = pool.run(jobs, progress)
    claims, captions = conclude(ours | theirs), {}
    for number, (files, caption) in enumerate(drawn, 1):
        contents |= files
        captions[number] = caption
    figure = "Abb." if language == "de" else "Fig."
    texts = {
        "captions.txt": "\n".join(f"{figure} {n}. {caption}\n" for n, caption in captions.items()),
        "claims.json": to_json(PAPER, claims_content(claims, hand, costs)),
        "claims.csv": to_csv(claim_rows(claims)),
        "comparison.csv": to_csv(comparison),
        "neglects.csv": to_csv(costs),
    }
    contents |= {name: text.encode() for name, text in texts.items()}
    contents["report.html"] = render_page(
        "report.html",
        PAPER,
        ANGLES_DEG,
        live,
        tally=tally(claims),
        claims=claims,
        claim={claim.id: claim for claim in claims},
        neglects=costs,
        comparison=comparison,
        captions=captions,
        language=language,
        files=contents,
        hand=hand,
        versions=_versions(),
    ).encode()
    write_files({path: contents[name] for name, path in paths.items()})
    return Reproduction(paths["report.html"], tuple(paths.values()), claims)


def _figure(number: int, **look: Any) -> tuple[dict[str, bytes], str]:
    """Its files and its caption."""
    from poeverlein.figures.paper import paper_figure
    from poeverlein.figures.style import render

    drawn = paper_figure(number, **look)
    pictures = {f"fig{number}.{kind}": render(drawn.figure, kind) for kind in _KINDS}
    return pictures | {f"fig{number}.csv": to_csv(drawn.data).encode()}, drawn.caption


def _experiment() -> dict[str, bytes]:
    from poeverlein.figures.experiment import experiment_figure
    from poeverlein.figures.style import render

    found = experiment(PAPER)
    return {
        "experiment.svg": render(experiment_figure(found), "svg"),
        "experiment.csv": to_csv(rows_of(found.to_dict())).encode(),
    }


def _comparison() -> list[Record]:
    """Both drawings beside the numeric tracer, for some rays from steep to flat."""
    rows = []
    for mode in MODES:
        for angle in 0.0, 10.0, *LINK_INCIDENCE_DEG.values(), 45.0, 60.0:
            fine = compare(PAPER, mode, angle)
            hand = beside(construct(PAPER, mode, angle, drawing="1948"), fine.numeric)
            rows.append(
                {
                    "mode": mode,
                    "incidence_deg": angle,
                    "numeric_range_km": fine.numeric.range_km,
                    "fine_range_km": fine.constructed.range_km,
                    "fine_largest_distance_km": fine.largest_distance_km,
                    "hand_range_km": hand.constructed.range_km,
                    "hand_largest_distance_km": hand.largest_distance_km,
                }
            )
    return rows


def _versions() -> dict[str, str]:
    from importlib import metadata

    return {"Python": platform.python_version()} | {n: metadata.version(n) for n in _LIBRARIES}
