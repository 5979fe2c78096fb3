"""The refractive index and the fields of the two waves: equations (1) to (4)."""

import numpy as np

from poeverlein.arrays import Complexes, Floats
from poeverlein.medium.setup import MODES, Mode, sin_deg
from poeverlein.paper.model import ALL_Y, BEYOND_GYRO_Y, Model, ModelRay
from poeverlein.paper.statement import Evidence, Heading, Statement
from poeverlein.paper.sweep import NORTH_AND_SKEW, SPARSE_DEG, Trial

_HERE = Heading.FORMULAS
_ROUNDING = 1e-7
"""What floating-point arithmetic may leave of an identity."""

_ON_SURFACE = 1e-4
"""By how much a ray's n² may differ from the printed formula's."""

_GRID = f"α from 0° to 180° and all X that both waves reach, with Y from {ALL_Y[0]} to {ALL_Y[-1]}"


def _grid(Y: float) -> tuple[Floats, Floats]:
    """X and α over the range in which both waves propagate."""
    top = 1 - Y if Y < 1 else 1
    X, alpha = np.meshgrid(top * np.linspace(0.02, 0.98, 25), np.radians(np.arange(2.5, 180, 5)))
    return X.ravel(), alpha.ravel()


def _misfit_to_equation_1(ray: ModelRay) -> float:
    """The largest difference in n² along a ray from (1) as printed, with his rule for its sign."""
    X, Y = ray.path.X, ray.setup.Y
    alpha = np.radians(ray.polarisation.field_angle_deg)
    n_squared = sin_deg(ray.incidence_deg) ** 2 + ray.path.n_vertical**2
    defined = abs(1 - X) > 0.01  # as printed, it divides by 1 − X
    X, alpha = X[defined], alpha[defined]
    t = (Y * np.sin(alpha)) ** 2 / (2 * (1 - X))
    sign = np.where((ray.mode == "O") | (X > 1), 1, -1)
    formula = 1 - X / (1 - t + sign * np.sqrt(t * t + (Y * np.cos(alpha)) ** 2))
    return float(abs(formula - n_squared[defined]).max())


@Statement(
    "index-formula",
    _HERE,
    4,
    "In equation (1) the positive root is the O wave's. Where a wave beyond the gyro wavelength "
    "passes X = 1, it becomes the extraordinary one's.",
    "muß",
    place="paragraph 4 and its footnote",
)
def index_formula(model: Model) -> Evidence:
    rays = model.rays("OX", SPARSE_DEG, NORTH_AND_SKEW) | model.rays_with_Y("X", BEYOND_GYRO_Y)
    return Evidence(
        _misfit_to_equation_1(model.example),
        "",
        "The largest misfit of n² along the O ray at 20°.",
        rays.sweep(lambda ray: _misfit_to_equation_1(ray) < _ON_SURFACE),
    )


@Statement(
    "o-transverse-index",
    _HERE,
    4,
    "Square to the field, the O wave has the index that it would have without one.",
    "ist",
    by="formula",
)
def o_transverse_index(model: Model) -> Evidence:
    X, square = np.linspace(0, 0.99, 100), np.pi / 2
    worst = max(float(abs(model.index_squared("O", X, Y, square) - (1 - X)).max()) for Y in ALL_Y)
    trial = Trial(f"X from 0 to 0.99, with Y from {ALL_Y[0]} to {ALL_Y[-1]}", worst < _ROUNDING)
    return Evidence(round(worst, 9), "", "The largest difference in n².", trial)


@Statement(
    "o-nearer-field-free",
    _HERE,
    4,
    "The O index is always nearer to the field-free one than the X index is.",
    "ist",
    by="formula",
)
def o_nearer_field_free(model: Model) -> Evidence:
    def largest_ratio(Y: float) -> float:
        X, alpha = _grid(Y)
        o, x = (abs(np.sqrt(model.index_squared(m, X, Y, alpha)) - np.sqrt(1 - X)) for m in MODES)
        return float((o / x).max())

    return Evidence(
        largest_ratio(model.setup.Y),
        "",
        "The largest ratio of the two departures, at his wavelength.",
        Trial(_GRID, max(map(largest_ratio, ALL_Y)) < 1),
    )


def _printed_field(model: Model, mode: Mode, Y: float) -> tuple[Floats, Complexes]:
    """n², and (E_x, E_y, E_z) by equations (3) and (4) just as they are printed, over the grid."""
    X, alpha = _grid(Y)
    n_squared = model.index_squared(mode, X, Y, alpha)
    excess = 1 - n_squared - X
    E_x = 1j * excess / ((1 - n_squared) * Y * np.cos(alpha))
    E_z = -np.tan(alpha) * excess / (1 - X)
    return n_squared, np.stack([E_x, np.ones_like(E_x), E_z], axis=1)


@Statement(
    "polarisation-formulas",
    _HERE,
    6,
    "Equations (2) to (4) give the wave's electric and magnetic fields.",
    "gilt",
    by="formula",
)
def polarisation_formulas(model: Model) -> Evidence:
    def residual(mode: Mode, Y: float) -> float:
        (X, alpha), (n_squared, E) = _grid(Y), _printed_field(model, mode, Y)
        field = Y * np.stack([np.zeros_like(alpha), np.sin(alpha), np.cos(alpha)], axis=1)
        # Maxwell's equations give the polarisation P, which must obey the electrons' motion.
        P = n_squared[:, None] * E * [1, 1, 0] - E
        left_over = X[:, None] * E + P - 1j * np.cross(P, field)
        return float((np.linalg.norm(left_over, axis=1) / np.linalg.norm(E, axis=1)).max())

    worst = max(residual(mode, Y) for mode in MODES for Y in ALL_Y)
    return Evidence(
        round(worst, 9),
        "",
        "The largest residual in the electrons' equation of motion, for exp(+iωt).",
        Trial(_GRID, worst < _ROUNDING),
    )


@Statement(
    "polarisation-reciprocal",
    _HERE,
    6,
    "At the same angle to the field, O and X turn in opposite senses and have reciprocal axis "
    "ratios.",
    "ist",
    by="formula",
)
def polarisation_reciprocal(model: Model) -> Evidence:
    o, x = (
        np.concatenate([_printed_field(model, mode, Y)[1][:, 0] for Y in ALL_Y]) for mode in MODES
    )
    return Evidence(
        float((o * x).real.mean()),
        "",
        "The product of the two imaginary ratios E_x/E_y.",
        Trial(_GRID, bool(np.allclose(o * x, 1, rtol=_ROUNDING))),
    )
