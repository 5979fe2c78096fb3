"""A student with nothing but the printed pages, and the pages themselves."""

import io
import re
from collections import defaultdict
from functools import cache
from itertools import pairwise

import numpy as np
import pypdfium2
import pytest
import shapely
from pypdf import PdfReader

import poeverlein as pv
from poeverlein.figures import worksheet_pdf
from poeverlein.figures.worksheet.exercise import Curve, Exercise, Reading
from poeverlein.figures.worksheet.steps import steps_page

MM_PER_PT = 25.4 / 72
LAYERS = pv.ParabolicLayer(2, 110, 10) + pv.ParabolicLayer(6, 300, 80)
RAYS = {
    "smooth": (pv.PAPER, "O", 24.1),
    "cusp": (pv.PAPER, "O", 8.0),
    "southward X": (pv.Setup(5, 40_000, -30), "X", 35.0, 180.0),
    "two layers on a sphere": (pv.Setup(profile=LAYERS, earth_radius_km=6371), "O", 30.0, 45.0),
}


class Printed:
    """A page that can be a cache's key, since reading it is slow."""

    def __init__(self, pdf):
        self.pdf = pdf


@cache
def pages(ray, part, paper="A4"):
    if paper == "A4" and part != "all":  # one file is quicker to make than two
        return [
            page
            for page in pages(ray, "all")
            if words(page).startswith("Answer") == (part == "answer")
        ]
    pdf = worksheet_pdf(*RAYS[ray], part=part, paper=paper)
    return [*map(Printed, PdfReader(io.BytesIO(pdf)).pages)]


@cache
def words(page):
    return " ".join(page.pdf.extract_text().replace("−", "-").split())


def number_in(page, pattern):
    return float(re.search(pattern.replace("#", r"(-?[\d.]+)"), words(page))[1])


@cache
def strokes(page):
    """Every ruled line or curve, in mm."""
    found, points = [], []
    for operands, operator in page.pdf.get_contents().operations:
        if operator in (b"m", b"l"):
            points.append([MM_PER_PT * float(value) for value in operands])
        elif operator in (b"S", b"n", b"f", b"B"):
            found += [np.array(points)] if len(points) > 1 and operator == b"S" else []
            points = []
    return found


@cache
def curves(page):
    """Each curve by the label that is written on it. An extra one may be in two arcs."""
    lines = [shapely.LineString(points) for points in strokes(page) if len(points) > 2]
    named = defaultdict(list)

    def visit(text, place, _, __, size):
        if re.fullmatch(r"[ET]?[\d.]+", name := text.strip()):
            along, up, start = np.reshape(place, (3, 2))
            middle = start + size * (0.28 * len(name) * along + 0.36 * up)
            alike = (line for line in lines if line.is_closed != (name[0] in "ET"))
            named[name].append(min(alike, key=shapely.Point(MM_PER_PT * middle).distance))

    page.pdf.extract_text(visitor_text=visit)
    return named


def rows(page):
    """Curve, crossing, from, to, piece, factor, and whatever is filled in."""
    pattern = r"\d+ (\S+) (upper|lower|–) (\S+) (\S+) (straight|parabola|free space) (\S+)"
    return re.findall(pattern + r"((?: [-+–][\d.]*){0,2})", words(page))


def find_the_turn(diagram, steps, line):
    """From the curves that the step names, as far as they are printed."""
    listed = re.search(r"belong to these heights: (.*? km)\. If the line", words(steps))[1]
    x, named, known = line.bounds[0], curves(diagram), []
    for name, height in re.findall(r"(\S+) at (\S+) km", listed):
        if name == "mark":
            (mark,) = (s for s in strokes(diagram) if len(s) == 2 and np.ptp(s, axis=0).min() > 20)
            if mark[:, 0].max() > x:
                assert "If the line cuts the thick mark, the ray turns at that height" in words(
                    steps
                )
                return float(height)
            known.append((float(height), mark[:, 0].max() - x))
        else:
            known.append((float(height), max(arc.bounds[2] for arc in named[name]) - x))
    assert "The turn lies a / (a + b) of the way from the one height" in words(steps)
    (low, a), (high, minus_b) = next(pair for pair in pairwise(known) if pair[1][1] < 0)
    return low + (high - low) * a / (a - minus_b)


def follow_the_steps(diagram, steps, table, slip_mm=0):
    """Each row's angle and run, and the range. Each step's own words are looked up first."""

    def told(*phrases):
        assert [phrase for phrase in phrases if phrase not in text] == []

    text = words(steps)
    vertical = (s for s in strokes(diagram) if len(s) == 2 and np.ptp(s[:, 0]) == 0)
    axis = max(vertical, key=lambda s: np.ptp(s[:, 1]))
    x = axis[0, 0] + number_in(steps, "vertical line # mm to the right of the vertical axis")
    x += slip_mm
    ticks = [s for s in strokes(diagram) if len(s) == 2 and abs(s[:, 0] - x + slip_mm).max() < 0.01]
    assert len(ticks) == 2
    line, named, angles, runs = shapely.LineString([(x, 0), (x, 999)]), curves(diagram), [], []
    turn_km = find_the_turn(diagram, steps, line)
    for name, which, *heights, piece, factor, given in rows(table):
        start, end = (turn_km if height == "turn" else height for height in heights)
        if piece == "free space":
            told("In free space the table gives the run")
            runs.append(float(given.split()[-1]))
            continue
        told("the upper or the lower of the places", "pointing away from the curve's inside")
        cuts = [(p, c) for c in named[name] for p in shapely.get_parts(c & line) if not p.is_empty]
        at, curve = {"upper": max, "lower": min}[which](cuts, key=lambda cut: cut[0].y)
        touching = curve.interpolate(curve.project(at) + np.array([-0.5, 0.5]))
        dx, dz = np.diff(shapely.get_coordinates(touching), axis=0)[0]
        normal = np.array([dz, -dx])
        normal *= np.sign(normal @ (np.array(at.coords[0]) - axis.mean(axis=0)))
        told("between each normal and your vertical line", "+ if the normal points to the right")
        angles.append(np.degrees(np.arctan2(normal[0], abs(normal[1]))))
        told("draw a straight piece up to the row's “to” height")
        told(*["multiply its run by the factor"] * (factor != "–"))
        run = abs(float(end) - float(start)) * np.tan(np.radians(angles[-1]))
        runs.append(run * (1 if factor == "–" else float(factor)))
    return angles, runs, sum(runs) + number_in(steps, "Add up your runs, and add # km")


@pytest.mark.parametrize("ray", RAYS)
def test_the_printed_steps_lead_to_the_printed_answer(ray):
    (diagram, _, steps, table), (*_, answer) = pages(ray, "task"), pages(ray, "answer")
    angles, runs, range_km = follow_the_steps(diagram, steps, table)
    filled = [row[-1].split() for row in rows(answer)]
    assert angles == pytest.approx([float(a) for a, _ in filled if a != "–"], abs=0.25)
    assert runs == pytest.approx([float(run) for _, run in filled], abs=0.15)
    assert range_km == pytest.approx(number_in(answer, "range # km"), abs=0.2)
    assert range_km == pytest.approx(pv.construct(*RAYS[ray], drawing="1948").range_km, abs=0.2)
    is_cusp = "This ray turns at a cusp" in words(steps)
    assert (is_cusp, "parabola" in words(table)) == (ray == "cusp", ray != "cusp")


def test_the_answer_can_be_laid_over_the_work():
    (diagram, grid, steps, table), answer = pages("smooth", "task"), pages("smooth", "answer")
    for blank, solved in zip((diagram, grid), answer, strict=False):
        assert {s.tobytes() for s in strokes(blank)} < {s.tobytes() for s in strokes(solved)}
    _, runs, _ = follow_the_steps(diagram, steps, table)
    rises = [float(end) - float(start) for _, _, start, end, *_ in rows(answer[2])]
    corners = np.cumsum([runs, rises], axis=1).T / number_in(grid, "1 mm is # km")
    ray = [s for s in strokes(answer[1]) if np.ptp(s, axis=0).min() > 1]
    # Halfway across the first half of the parabola, a quarter of its depth below the top.
    on_arch = corners[8] - (corners[8] - corners[7]) * [0.5, 0.25]
    work = shapely.points(ray[0][0] + np.vstack([corners, on_arch]))
    assert shapely.MultiLineString(ray).distance(work).max() < 0.2


def test_the_answer_gives_the_spread_of_a_hand_and_the_task_gives_nothing_away():
    answer, task = pages("smooth", "answer")[2], " ".join(map(words, pages("smooth", "task")))
    angles, runs = np.array([row[-1].split() for row in rows(answer)], float).T
    # Half a degree in each angle, and a line that is off by half the width of a pencil's.
    by_angles = np.linalg.norm(runs * np.radians(1) / np.sin(np.radians(2 * angles)))
    diagram, _, steps, table = pages("smooth", "task")
    by_line = np.ptp([follow_the_steps(diagram, steps, table, slip)[2] for slip in (0, -0.15)])
    # And the tips of the curves, which lie 1.6 mm apart for 1.25 km, misjudged by as much.
    by_tips = runs[8:10].sum() * (0.15 / 1.6 * 1.25) / 4.93
    two_sigma = 2 * np.linalg.norm([by_angles, by_line, by_tips])
    assert number_in(answer, "within ±# km") == pytest.approx(two_sigma, rel=0.2)
    assert "266.8" in words(answer)
    assert "instead of 10, it lands at 267.0 km" in words(answer)  # as in reference_rays.csv
    assert "244.93" in words(answer)
    assert "244.9" not in task
    assert not re.search(r"26[67]\.\d", task)


def test_the_grid_has_a_line_every_2_mm_and_says_where_the_ray_starts():
    grid = pages("smooth", "task")[1]
    assert number_in(grid, "start: # km") == pytest.approx(200 * np.tan(np.radians(24.1)), abs=0.05)
    upright = [s[0, 0] for s in strokes(grid) if np.ptp(s[:, 1]) > 100]
    assert np.median(np.diff(np.unique(np.round(upright, 3)))) == pytest.approx(2, abs=0.01)


def test_in_a_bent_layer_the_heights_near_the_turn_share_out_the_density_evenly():
    task = Exercise(pv.Setup(profile=pv.ParabolicLayer(3.7, 300, 100)), "O", 24.1, 0, 10, "A4")
    text = " ".join(line.get_text() for line in steps_page(task).paper.texts)
    between = re.search(r"of the way take (\S+), (\S+) and (\S+) km", text).groups()
    low, high = (cut.height_km for cut in task.last_reached_and_next)
    density = 1 - ((np.array([low, *between, high], float) - 300) / 100) ** 2
    assert (density - density[0]) / np.ptp(density) == pytest.approx(np.arange(5) / 4, abs=0.01)


def test_more_than_two_crossings_are_counted_from_the_top():
    phi = np.linspace(0, 2 * np.pi, 400)
    n = 1 - 0.5 * np.exp(-((4 * np.cos(phi)) ** 2))  # a waist at the horizontal
    curve = Curve("E1", 1, 1, n[:, None] * np.column_stack([np.sin(phi), np.cos(phi)]))
    cuts = shapely.LineString(curve.points) & shapely.LineString([(0.7, 1), (0.7, -1)])
    downward = sorted(shapely.get_coordinates(cuts), key=lambda point: -point[1])
    named = [Reading(curve, point, np.array([0, 1])).which for point in downward]
    assert named == ["no. 1", "no. 2", "no. 3", "no. 4"]


@pytest.mark.parametrize(
    ("paper", "size_mm", "unit_mm"),
    [("A4", (210, 297), 80), ("A3", (297, 420), 115), ("Letter", (215.9, 279.4), 80)],
)
def test_it_is_at_true_scale(paper, size_mm, unit_mm):
    task = pages("smooth", "task") if paper == "A4" else pages("smooth", "task", paper)
    assert np.array(task[0].pdf.mediabox[2:], float) * MM_PER_PT == pytest.approx(size_mm, abs=0.01)
    assert f"n = 1 is {unit_mm} mm" in words(task[0])
    for page, size in (task[0], (2 * unit_mm, 2 * unit_mm)), *((page, (100, 0)) for page in task):
        assert min(abs(np.ptp(s, axis=0) - size).max() for s in strokes(page)) < 0.05


def test_the_answer_is_written_apart_or_else_at_the_end(cli, tmp_path):
    assert cli("worksheet --curve-count 2 --out a.pdf --answer b.pdf").out == "a.pdf\nb.pdf\n"
    assert cli("worksheet --curve-count 17 --incidence 10 --out c.pdf").status == 0
    solved = [
        "".join(page.get_textpage().get_text_range()[0] for page in pypdfium2.PdfDocument(file))
        for file in (tmp_path / f"{name}.pdf" for name in "abc")
    ]
    assert solved == ["PPPP", "AAA", "PPPPPAAAA"]  # the table of 34 rows takes two pages
    assert "given twice" in cli("worksheet --out a.pdf --answer a.pdf").err
