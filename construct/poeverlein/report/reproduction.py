"""The main job: the figures, their data, the verdicts, and the page that holds them all."""

import base64
import platform
import signal
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from poeverlein.drafting.results.rays import Progress, construct
from poeverlein.files.disk import FilePath
from poeverlein.files.results import Record, to_csv, to_json
from poeverlein.files.saving import check_writable, write_files
from poeverlein.medium.index import MODES
from poeverlein.paper.case import LINK_INCIDENCE_DEG, PAPER
from poeverlein.paper.findings import findings, with_unit
from poeverlein.paper.printed import STATEMENTS
from poeverlein.paper.verdicts import Claim, verify
from poeverlein.report.frames import ANGLES_DEG, frames
from poeverlein.studies.comparison import beside, compare
from poeverlein.studies.drafting_error import Draughtsman

_NUMBERS = range(1, 7)
_KINDS = "png", "svg", "pdf"
_FIGURE_STEPS = 8
_PATIENCE_S = 900
STEPS = len(STATEMENTS) + len(MODES) * len(ANGLES_DEG) + _FIGURE_STEPS * len(_NUMBERS)
"""What the calls to `progress` add up to."""

_FILES = [f"fig{n}.{kind}" for n in _NUMBERS for kind in (*_KINDS, "csv")]
_FILES += ["captions.txt", "claims.json", "comparison.csv", "report.html"]
_LIBRARIES = "poeverlein", "numpy", "scipy", "shapely", "matplotlib"


@dataclass(frozen=True)
class Reproduction:
    """What `reproduce` wrote and found."""

    report: Path
    files: tuple[Path, ...]
    claims: tuple[Claim, ...]


def reproduce(
    out: FilePath = "out", *, parallel: bool = False, progress: Progress | None = None
) -> Reproduction:
    """Write the six figures with their data, the verdicts and `report.html` into a folder.

    Nothing in the folder changes until everything has been computed. With `parallel`, a second
    process checks the claims meanwhile; a script then needs the usual `__main__` guard.
    """
    folder = Path(out)
    for name in _FILES:
        check_writable(folder / name)
    advance = progress or (lambda count: None)
    with _verifying(parallel, advance) as verified:
        contents, captions = _figures(advance)
        comparison, live = _comparison(), frames(PAPER, advance)
        claims = verified()
    pictures = {n: base64.b64encode(contents[f"fig{n}.svg"]).decode() for n in _NUMBERS}
    texts = {
        "captions.txt": "\n".join(f"Fig. {n}. {caption}\n" for n, caption in captions.items()),
        "claims.json": to_json(PAPER, claims_content(claims, Draughtsman())),
        "comparison.csv": to_csv(comparison),
        "report.html": _page(claims, comparison, captions, pictures, live),
    }
    contents |= {name: text.encode() for name, text in texts.items()}
    write_files({folder / name: contents[name] for name in _FILES})
    return Reproduction(folder / "report.html", tuple(folder / name for name in _FILES), claims)


@contextmanager
def _verifying(parallel: bool, advance: Progress) -> Iterator[Callable[[], tuple[Claim, ...]]]:
    """Start on the claims if another process can, and give a function that finishes them."""
    import multiprocessing

    with ExitStack() as stack:
        pending = None
        with suppress(
            OSError, ValueError
        ):  # no further process is allowed, or this is not the main thread
            if parallel:
                # The worker is born deaf to Ctrl-C, which is this process's to answer.
                usual = signal.signal(signal.SIGINT, signal.SIG_IGN)
                try:
                    pool = stack.enter_context(multiprocessing.get_context("spawn").Pool(1))
                finally:
                    signal.signal(signal.SIGINT, usual)
                pending = pool.apply_async(verify)

        def finish() -> tuple[Claim, ...]:
            if pending is None:
                return verify(progress=advance)
            claims = pending.get(_PATIENCE_S)
            advance(len(claims))
            return claims

        yield finish


def _figures(advance: Progress) -> tuple[dict[str, bytes], dict[int, str]]:
    from poeverlein.figures.paper import paper_figure
    from poeverlein.figures.style import render

    contents, captions = {}, {}
    for number in _NUMBERS:
        drawn = paper_figure(number)
        for kind in _KINDS:
            contents[f"fig{number}.{kind}"] = render(drawn.figure, kind)
            drawn.figure.set_layout_engine("none")  # laid out once is enough
        contents[f"fig{number}.csv"] = to_csv(drawn.data).encode()
        captions[number] = drawn.caption
        advance(_FIGURE_STEPS)
    return contents, captions


def claims_content(claims: tuple[Claim, ...], hand: Draughtsman) -> Record:
    """The JSON content of `verify`."""
    return {"draughtsman": asdict(hand), "claims": [asdict(claim) for claim in claims]}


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


def _page(
    claims: tuple[Claim, ...],
    comparison: list[Record],
    captions: dict[int, str],
    pictures: dict[int, str],
    live: Record,
) -> str:
    from importlib import metadata

    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("poeverlein.report", "page"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["with_unit"] = with_unit
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    versions = {name: metadata.version(name) for name in _LIBRARIES}
    return environment.get_template("report.html").render(
        findings=findings(claims),
        claims=claims,
        comparison=comparison,
        captions=captions,
        pictures=pictures,
        live=live,
        setup=PAPER,
        field=PAPER.field_direction().tolist(),
        hand=Draughtsman(),
        versions={"Python": platform.python_version()} | versions,
    )
