"""Checks of what the paper says about the refractive index and the polarisation."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from poeverlein.arrays import Floats
from poeverlein.medium.index import MODES, Mode, index_squared
from poeverlein.medium.polarisation import Polarisation, polarisation_at
from poeverlein.paper import case
from poeverlein.paper.evidence.bench import OBLIQUE_DEG, Bench, Evidence, check
from poeverlein.rays.polarisation import polarisation
from poeverlein.rays.results import Ray
from poeverlein.studies.reciprocity import ANTENNAS, power_split

_ALPHA = np.radians(np.arange(2.5, 180, 5))


def _grid(top: float) -> tuple[Floats, Floats]:
    """X and α over the range in which both modes propagate."""
    X, alpha = np.meshgrid(top * np.linspace(0.02, 0.98, 25), _ALPHA)
    return X.ravel(), alpha.ravel()


def _index(mode: Mode, X: Floats, Y: float, alpha: Floats) -> Floats:
    return np.sqrt(index_squared(mode, X, Y, np.sin(alpha) ** 2, np.cos(alpha) ** 2))


def _printed_fields(X: Floats, Y: float, alpha: Floats, n: Floats) -> NDArray[np.complex128]:
    """(E_x, E_y, E_z) by equations (3) and (4), just as they are printed."""
    excess = 1 - n * n - X
    E_x = 1j * excess / ((1 - n * n) * Y * np.cos(alpha))
    return np.stack([E_x, np.ones_like(E_x), -np.tan(alpha) * excess / (1 - X)], axis=1)


@check("o-transverse-index", traced=False)
def _o_transverse_index(bench: Bench) -> Evidence:
    X = np.linspace(0, 0.99, 100)
    worst = float(
        abs(_index("O", X, bench.setup.Y, np.full(100, np.pi / 2)) - np.sqrt(1 - X)).max()
    )
    return Evidence(
        round(worst, 12), "", "Largest difference in n for X from 0 to 0.99.", worst < 1e-12
    )


@check("o-nearer-field-free", traced=False)
def _o_nearer_field_free(bench: Bench) -> Evidence:
    def worst_ratio(Y: float) -> float:
        X, alpha = _grid(1 - Y if Y < 1 else 1)
        o, x = (abs(_index(mode, X, Y, alpha) - np.sqrt(1 - X)) for mode in MODES)
        return float((o / x).max())

    ratios = [worst_ratio(Y) for Y in (bench.setup.Y, 0.1, 0.9, 1.87)]
    note = (
        "Largest ratio of the two departures, over all angles and densities; also "
        "for Y from 0.1 to 1.87."
    )
    return Evidence(ratios[0], "", note, max(ratios) < 1)


@check("polarisation-formulas", traced=False)
def _polarisation_formulas(bench: Bench) -> Evidence:
    Y, worst = bench.setup.Y, 0.0
    X, alpha = _grid(1 - Y)
    field = Y * np.stack([0 * alpha, np.sin(alpha), np.cos(alpha)], axis=1)
    for mode in MODES:
        n = _index(mode, X, Y, alpha)
        E = _printed_fields(X, Y, alpha, n)
        # Maxwell's equations give the polarisation P, which must obey the electrons' motion.
        P = (n * n)[:, None] * E * [1, 1, 0] - E
        residual = X[:, None] * E + P - 1j * np.cross(P, field)
        worst = max(
            worst, float((np.linalg.norm(residual, axis=1) / np.linalg.norm(E, axis=1)).max())
        )
    note = (
        "Largest residual in the electrons' equation of motion, for exp(+iωt), over "
        "angles and densities."
    )
    return Evidence(round(worst, 9), "", note, worst < 1e-9)


@check("polarisation-reciprocal", traced=False)
def _polarisation_reciprocal(bench: Bench) -> Evidence:
    Y = bench.setup.Y
    X, alpha = _grid(1 - Y)
    o, x = (_printed_fields(X, Y, alpha, _index(mode, X, Y, alpha))[:, 0] for mode in MODES)
    note = "The product of the two imaginary ratios E_x/E_y, over angles and densities."
    return Evidence(float((o * x).real.mean()), "", note, bool(np.allclose(o * x, 1, rtol=1e-7)))


def poynting_error_deg(ray: Ray) -> float:
    """The largest angle between a measured normal and the mean Poynting vector at its crossing."""
    drawn = ray.construction
    assert drawn is not None
    ordinary = np.full(len(drawn.crossings), ray.mode == "O")
    wave = polarisation_at(
        ray.setup, ray.azimuth_deg, ordinary, drawn.crossing_levels, *drawn.crossings.T
    )
    return math.degrees(
        2 * math.asin(np.linalg.norm(wave.poynting - drawn.normals, axis=1).max() / 2)
    )


@check("normal-is-poynting", traced=False)
def _normal_is_poynting(bench: Bench) -> Evidence:
    rays = (
        bench.ray(mode, a, az) for mode in MODES for a in (10.0, 20.0, 45.0) for az in (0.0, 60.0)
    )
    worst = max(map(poynting_error_deg, rays))
    return Evidence(
        worst, "deg", "Largest angle between them at any crossing of twelve rays.", worst < 0.01
    )


@check("polarisation-entry-exit")
def _polarisation_entry_exit(bench: Bench) -> Evidence:
    southern = replace(bench.setup, dip_deg=-bench.setup.dip_deg)
    # The paper looks along the wave, which in the north climbs against the field.
    expected = {("O", bench.setup): "right", ("X", bench.setup): "left"}
    expected |= {("O", southern): "left", ("X", southern): "right"}
    holds, least = True, 1.0
    for mode in MODES:
        for setup in bench.setup, southern:
            for angle in 0.0, 10.0, 20.0:
                wave = polarisation(bench.ray(mode, angle, 0, setup))
                entry, leaving = wave.sense_along_wave[[0, -1]]
                holds &= entry == expected[mode, setup] != leaving
                least = min(least, *wave.axis_ratio[[0, -1]])
    note = "The least axis ratio on entering or leaving; O and X to 20°, both hemispheres."
    return Evidence(float(least), "", note, bool(holds and least > 0.8))


def _sense_changes(wave: Polarisation) -> NDArray[np.intp]:
    right = wave.sense_along_wave == "right"
    return np.flatnonzero(right[1:] != right[:-1])


@check("polarisation-linear")
def _polarisation_linear(bench: Bench) -> Evidence:
    worst, once = 0.0, True
    for ray in (bench.ray(mode, angle) for mode in MODES for angle in OBLIQUE_DEG[2:6]):
        wave = polarisation(ray)
        changes = _sense_changes(wave)
        once &= len(changes) == 1
        for i in changes:
            share = wave.axis_ratio[i] / wave.axis_ratio[i : i + 2].sum()
            along = wave.poynting[i : i + 2] @ bench.setup.field_direction()
            worst = max(
                worst, abs(math.degrees(math.asin(along[0] + share * (along[1] - along[0]))))
            )
    note = (
        "How far the ray is from square to the field where its sense changes; O and X, 15° to 45°."
    )
    return Evidence(worst, "deg", note, once and worst < 0.1)


@check("polarisation-along-field")
def _polarisation_along_field(bench: Bench) -> Evidence:
    rays = [
        bench.ray(mode, angle, az) for mode in MODES for angle in (20.0, 45.0) for az in (0.0, 60.0)
    ]
    wrong = 0
    for ray in *rays, bench.ray("X", 60.0, 0.0, bench.with_Y(1.87)):
        anticlockwise = (ray.mode == "O") | (ray.path.X > 1)
        senses = polarisation(ray).sense_along_field
        wrong += int(np.sum(senses == np.where(anticlockwise, "right", "left")))
    return Evidence(wrong, "points", "With the other sense, along nine rays.", wrong == 0)


@check("polarisation-major-axis")
def _polarisation_major_axis(bench: Bench) -> Evidence:
    wave = polarisation(bench.ray("O", case.RAYS_DEG["c"]))
    magnetic = np.cross(wave.wave_normal, wave.electric)
    ratio = float((np.linalg.norm(magnetic[:, ::2], axis=1) / abs(magnetic[:, 1])).max())
    note = "The axis in the plane over that across it, at its largest along our ray c."
    return Evidence(ratio, "", note, ratio < 1)


@check("polarisation-flat-rays")
def _polarisation_flat_rays(bench: Bench) -> Evidence:
    waves = {
        (angle, azimuth): polarisation(bench.ray("O", angle, azimuth))
        for angle in (70.0, 80.0)
        for azimuth in (0.0, 180.0, 160.0)
    }
    changes = sum(len(_sense_changes(wave)) for wave in waves.values())
    arrives_right = all(
        w.sense_along_wave[-1] == "right" for (_, az), w in waves.items() if az > 90
    )
    exception = ""
    if len(_sense_changes(polarisation(bench.ray("O", 80.0, 90.0)))):
        exception = "Near the west-east plane even the flattest ray changes its sense."
    note = "Changes of sense along O rays at 70° and 80°, northward and southward."
    return Evidence(changes, "changes", note, changes == 0 and arrives_right, exception)


@check("reciprocity", traced=False)
def _reciprocity(bench: Bench) -> Evidence:
    gaps = []
    for antenna in "vertical", "horizontal":
        for mode, angle in case.LINK_INCIDENCE_DEG.items():
            jones = np.array(ANTENNAS[antenna], complex)
            out, back = (power_split(bench.setup, mode, angle, az, jones) for az in (0.0, 180.0))
            gaps.append((abs(out.sent_o - back.sent_o), abs(out.through - back.through)))
    note = (
        "The change in the O share of a vertically polarised antenna, on Fig. 5's O ray. Counting "
        "the receiving antenna too, each ray's loss differs by "
        f"{max(g for _, g in gaps):.3f} between the directions."
    )
    return Evidence(gaps[0][0], "", note, all(gap > 0.01 for gap, _ in gaps))
