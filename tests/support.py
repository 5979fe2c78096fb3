"""What several test modules need. The physics here is written apart from the package's."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest

import poeverlein as pv
from poeverlein.files.json_and_csv import LAYER_KINDS

ROOT = Path(__file__).parent.parent
SHARED_PROFILES = ROOT.parent / "shared" / "profiles"
needs_real_files = pytest.mark.skipif(
    not SHARED_PROFILES.is_dir(), reason="the real profile files are not beside the checkout"
)

PLACES = "range_km", "lateral_km", "apex_height_km", "apex_range_km", "apex_lateral_km"
PATHS = "group_path_km", "phase_path_km"
NT_PER_Y = pv.PAPER.field_nt / pv.PAPER.Y
CRITICAL_M3 = pv.PAPER.critical_density_m3


def reference_rays():
    """Each row of the reference table, as launch arguments and expected distances."""
    with (ROOT / "data" / "reference_rays.csv").open() as file:
        for row in csv.DictReader(file):
            setup = pv.Setup(field_nt=float(row["field_nt"]), dip_deg=float(row["dip_deg"]))
            launch = setup, row["mode"], float(row["incidence_deg"]), float(row["azimuth_deg"])
            expected = {name: float(row[name]) for name in PLACES + PATHS if row[name]}
            yield pytest.param(launch, expected, id="-".join(list(row.values())[:5]))


def layer_from(text):
    kind, _, values = text.partition(":")
    return LAYER_KINDS[kind](*map(float, values.split(",")))


def curved_rays():
    """The same for the table of rays on a sphere, with the tolerance of each row."""
    with (ROOT / "data" / "curved_rays.csv").open() as file:
        for row in csv.DictReader(file):
            wave = (float(row[name]) for name in ("frequency_mhz", "field_nt", "dip_deg"))
            nu = "standard" if row["collisions"] == "standard" else float(row["collisions"])
            setup = pv.Setup(*wave, layer_from(row["layer"]), float(row["earth_radius_km"]), nu)
            launch = setup, row["mode"], 90 - float(row["elevation_deg"]), float(row["azimuth_deg"])
            expected = {name: float(row[name]) for name in PLACES + PATHS if name in row}
            expected["absorption_db"] = float(row["absorption_db"])
            tolerance_km = 0.005 if "chapman" in row["layer"] else 0.001
            yield pytest.param(launch, expected, tolerance_km, id="-".join(list(row.values())[:8]))


def assert_distances(ray, expected, places_km, paths_km):
    """`expected` is another ray, or a mapping of some distances."""
    if isinstance(expected, pv.Ray):
        assert (ray.outcome, ray.reflection) == (expected.outcome, expected.reflection)
        expected = {name: getattr(expected, name) for name in PLACES + PATHS}
    for name, value in expected.items():
        tolerance = paths_km if name in PATHS else places_km
        assert getattr(ray, name) == pytest.approx(value, abs=tolerance), name


def printed_index(mode, X, Y, alpha):
    """Equation (1) as the paper prints it, for X < 1."""
    t = (Y * np.sin(alpha)) ** 2 / (2 * (1 - X))
    sign = 1 if mode == "O" else -1
    return np.sqrt(1 - X / (1 - t + sign * np.sqrt(t**2 + (Y * np.cos(alpha)) ** 2)))


def pencilled(mode, levels, wobble, seed, orders=range(1, 25)):
    """A family as a hand would draw it: each curve is off by `wobble`, as a root mean square."""
    random, curves = np.random.default_rng(seed), []
    for X in levels:
        true = printed_curve(mode, X, 720)
        phi, size = np.arctan2(*true.T), np.hypot(*true.T)
        waves = sum(random.normal() * np.cos(k * phi + random.uniform(0, 7)) for k in orders)
        curves.append(true * (1 + wobble * waves / np.sqrt(np.mean(waves**2)) / size)[:, None])
    return pv.CurveFamily(levels, curves)


def printed_curve(mode, X, count=2000, setup=pv.PAPER):
    """A meridian curve, as rows of (n sin φ, n cos φ)."""
    phi = np.linspace(0, 2 * np.pi, count, endpoint=False)
    n = printed_index(mode, X, setup.Y, phi + math.radians(90 - setup.dip_deg))
    return np.column_stack([n * np.sin(phi), n * np.cos(phi)])
