"""The main job: the figures, their data, the verdicts, and the page that holds them all."""

import os
import platform
from dataclasses import asdict, dataclass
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
from poeverlein.medium.index import MODES
from poeverlein.paper.bench import Witness
from poeverlein.paper.case import LINK_INCIDENCE_DEG, PAPER, WIDTH_MM
from poeverlein.paper.findings import tally
from poeverlein.paper.neglects import neglects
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

_FILES = [f"fig{n}.{kind}" for n in _NUMBERS for kind in (*_KINDS, "csv")]
_FILES += [
    "captions.txt",
    "claims.json",
    "claims.csv",
    "comparison.csv",
    "neglects.csv",
    "report.html",
]
_FILES += ["experiment.svg", "experiment.csv"]
_LIBRARIES = "poeverlein", "numpy", "scipy", "shapely", "matplotlib"


@dataclass(frozen=True, repr=False)
class Reproduction(Brief):
    """What `reproduce` wrote and found."""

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

    Nothing in the folder changes until everything has been computed. With `parallel`, up to three
    more processes share the work; a script then needs the usual `__main__` guard.
    `width_mm`, `monochrome` and `language` are those of `paper_figure`.
    """
    from poeverlein.figures.plate import Plate

    Plate(width_mm, monochrome, language)  # refuses bad ones before any work is done
    folder = Path(out)
    for name in _FILES:
        check_writable(folder / name)
    checks = [partial(gather, PAPER, Draughtsman(), share) for share in _SHARES]
    frames = partial(stored_frames, PAPER)
    look = {"width_mm": width_mm, "monochrome": monochrome, "language": language}
    figures = [partial(_figure, number, **look) for number in _NUMBERS]
    tables = _comparison, partial(neglects, PAPER), _experiment
    jobs: list[Any] = [*checks, frames, *tables, *figures]
    with process_pool(_WORKERS if parallel else 1) as pool:
        done = pool.run(jobs, progress)
    ours, theirs, live, comparison, costs, contents, *drawn = done
    claims, captions = conclude(ours | theirs), {}
    for number, (files, caption) in zip(_NUMBERS, drawn, strict=True):
        contents |= files
        captions[number] = caption
    figure = "Abb." if language == "de" else "Fig."
    texts = {
        "captions.txt": "\n".join(f"{figure} {n}. {caption}\n" for n, caption in captions.items()),
        "claims.json": to_json(PAPER, claims_content(claims, Draughtsman(), costs)),
        "claims.csv": to_csv(claim_rows(claims)),
        "comparison.csv": to_csv(comparison),
        "neglects.csv": to_csv(map(asdict, costs)),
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
        hand=Draughtsman(),
        versions=_versions(),
    ).encode()
    write_files({folder / name: contents[name] for name in _FILES})
    return Reproduction(folder / "report.html", tuple(folder / name for name in _FILES), claims)


def _figure(number: int, **look: Any) -> tuple[dict[str, bytes], str]:
    """Its files and its caption."""
    from poeverlein.figures.paper import paper_figure
    from poeverlein.figures.style import render

    drawn, contents = paper_figure(number, **look), {}
    for kind in _KINDS:
        contents[f"fig{number}.{kind}"] = render(drawn.figure, kind)
    contents[f"fig{number}.csv"] = to_csv(drawn.data).encode()
    return contents, drawn.caption


def _experiment() -> dict[str, bytes]:
    from poeverlein.figures.experiment import experiment_figure
    from poeverlein.figures.style import render

    found = experiment(PAPER)
    return {
        "experiment.svg": render(experiment_figure(found), "svg"),
        "experiment.csv": to_csv(rows_of(found.to_dict())).encode(),
    }


def _comparison() -> list[Record]:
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
