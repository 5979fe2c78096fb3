"""The full wave's public face: what becomes of a plane wave, or of a beam."""

from contextlib import suppress
from dataclasses import field
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from poeverlein.arrays import Complexes, Floats, ReadOnlyArrays, array_dataclass, frozen
from poeverlein.display import Brief, Columns, one_row
from poeverlein.errors import InputError, TracingError
from poeverlein.fullwave import maxwell
from poeverlein.fullwave.beam import check_width, mean_over_beam
from poeverlein.fullwave.mesh import Mesh, survey
from poeverlein.fullwave.sweep import sweep_down
from poeverlein.medium.setup import Mode, Setup
from poeverlein.rays import launch
from poeverlein.rays.caveats import warn_of_missing_absorption

TOLERANCE = 2e-4
"""By how much halving the steps may change an amplitude or a share of the power."""

_REFINEMENTS = 1, 2, 4
"""Each step of the mesh is cut into so many, and the result is checked against twice as many."""

_FIELD_REFINEMENT = 4
"""Short enough steps to show a standing wave."""

_STRIDE = 8
"""The steps of the mesh over which one solution cannot yet swamp the other."""

_MOST_HEIGHTS = 60_000
"""The field strength is thinned to about so many, as far as that stride allows."""


@array_dataclass
class Wave(Brief, ReadOnlyArrays):
    """What becomes of a plane wave or a beam from below, as `full_wave` returns it.

    Shares are of the power that it brings. A beam's reflection matrix and field strength are those
    of the plane wave along its axis.

    Attributes
    ----------
    setup : Setup
        The frequency, the field and the ionosphere.
    mode : {"O", "X"}
        The wave that was sent: ordinary or extraordinary.
    incidence_deg : float
        Its direction, in degrees from the vertical.
    azimuth_deg : float
        Its direction, in degrees clockwise from magnetic north.
    returned : float
        The share that comes back.
    returned_o, returned_x : float
        The parts of `returned` that are an O wave and an X wave.
    transmitted : float
        The share that leaves through the top, or goes on up an endless layer without collisions.
    absorbed : float
        The rest, which collisions or a resonance take.
    reflection_matrix : ndarray of complex, shape (2, 2)
        Downgoing amplitudes (rows) per upgoing ones (columns) at the ground, for exp(+iωt). The
        first wave has its H to the left of the plane of incidence, and the second its E.
    error_estimate : float
        By how much the last halving of the steps changed an amplitude or a share. For a beam, the
        estimated error of the interpolation between its plane waves, if that is more.
    beam_deg : float or None
        The beam's full angle at half power, in degrees; None for a plane wave.
    """

    setup: Setup = field(repr=False)
    mode: Mode
    incidence_deg: float
    azimuth_deg: float
    returned: float
    returned_o: float
    returned_x: float
    transmitted: float
    absorbed: float
    reflection_matrix: Complexes = field(repr=False)
    error_estimate: float = field(repr=False)
    beam_deg: float | None = None

    def to_dict(self) -> Columns:
        """The launch and the shares, as plain columns of one row."""
        return one_row(self)

    @property
    def height_km(self) -> Floats:
        """Heights through the layer in km, as far as any wave gets."""
        return self._field[0]

    @property
    def field_strength(self) -> Floats:
        """The electric field at those heights, over the incident wave's. First use solves it."""
        return self._field[1]

    @cached_property
    def _field(self) -> tuple[Floats, Floats]:
        mesh = survey(self.setup, self.incidence_deg, self.azimuth_deg)
        floors, _ = mesh.steps(_FIELD_REFINEMENT)
        stride = min(2 ** (len(floors) // _MOST_HEIGHTS).bit_length(), _FIELD_REFINEMENT * _STRIDE)
        heights, fields = sweep_down(mesh, _FIELD_REFINEMENT, stride)
        medium = mesh.medium
        e = fields @ medium.sent[:, "OX".index(self.mode)]
        E_z = (maxwell.vertical_field(medium.epsilon(heights), medium.sine) * e).sum(axis=1)
        return frozen(heights), frozen(np.linalg.norm([e[:, 0], e[:, 1], E_z], axis=0))


def full_wave(
    setup: Setup,
    mode: str = "O",
    incidence_deg: float = launch.VERTICAL,
    azimuth_deg: float = 0.0,
    *,
    elevation_deg: float | None = None,
    beam_deg: float | None = None,
) -> Wave:
    """Solve Maxwell's equations for a plane wave or a beam, over a flat Earth.

    It uses no ray theory, and so holds at the window and at a resonance too.

    Parameters
    ----------
    setup : Setup
        The frequency, the field and the ionosphere, such as `PAPER`.
    mode : {"O", "X"}
        The wave that is sent: ordinary or extraordinary.
    incidence_deg : float
        Its direction, in degrees from the vertical.
    azimuth_deg : float
        Its direction, in degrees clockwise from magnetic north.
    elevation_deg : float, optional
        The degrees above the horizon, in place of `incidence_deg`.
    beam_deg : float, optional
        Send a round Gaussian beam along that direction. This is its full angle at half power, from
        1e-6 to 10 degrees.

    Returns
    -------
    Wave
        The shares of the power that return, pass through and are absorbed.

    Raises
    ------
    InputError
        For a curved Earth, the gyrofrequency, a layer more than 300 000 wavelengths thick, or a
        beam whose axis is within two widths of the horizon.
    TracingError
        If the solution does not converge.

    Warns
    -----
    PoeverleinWarning
        If there are collisions but no D region, so that the absorption is a lower bound.

    Examples
    --------
    Near the window, most of the O wave goes on to the resonance and is absorbed.

    >>> import poeverlein as pv
    >>> wave = pv.full_wave(pv.PAPER, "O", 12.2, azimuth_deg=180)
    >>> round(wave.returned, 3), round(wave.absorbed, 3)
    (0.267, 0.733)
    """
    wave, azimuth = launch.check_wave(setup, mode), launch.check_azimuth(azimuth_deg)
    angle = launch.check_incidence(incidence_deg, elevation_deg)
    width = None if beam_deg is None else check_width(beam_deg, angle)
    if setup.earth_radius_km is not None:
        raise InputError("the full wave is solved over a flat Earth only; leave out --earth curved")
    if abs(setup.Y - 1) < launch.GYRO_MARGIN:
        raise InputError(
            f"{setup.frequency_mhz:.6g} MHz is the gyrofrequency, where the electrons' response "
            f"has no limit; move the frequency by more than {launch.GYRO_MARGIN:.2%}"
        )
    warn_of_missing_absorption(setup)
    solved, error = _converged(setup, angle, azimuth, width)
    as_o, as_x, transmitted = solved.shares[:, "OX".index(wave)].tolist()
    returned = min(as_o + as_x, 1.0)
    shares = returned, as_o, as_x, transmitted, max(1 - returned - transmitted, 0.0)
    return Wave(setup, wave, angle, azimuth, *shares, solved.reflection_matrix, error, width)


class _Solution(NamedTuple):
    reflection_matrix: Complexes
    shares: Floats
    """Returned as O, returned as X, and transmitted (rows), for an O and an X wave (columns)."""


@lru_cache(maxsize=1)  # one solution serves both modes
def _converged(
    setup: Setup, incidence_deg: float, azimuth_deg: float, beam_deg: float | None
) -> tuple[_Solution, float]:
    """Halve the steps until that changes nothing, and no more power leaves than has come.

    Gives the solution and its error. A beam's waves take the steps that suffice along its axis.
    """
    mesh, error = survey(setup, incidence_deg, azimuth_deg), np.inf
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):  # a failure shows as NaN
        axis = _solve(mesh, 1)
        for refinement in _REFINEMENTS:
            coarse, axis = axis, _solve(mesh, 2 * refinement)
            changes = [abs(a - b) for a, b in zip(axis, coarse, strict=True)]
            error = float(np.vstack([*changes, axis.shares.sum(axis=0) - 1]).max())
            if error < TOLERANCE:
                break
    if not error < TOLERANCE:
        raise TracingError(
            f"the full wave at {incidence_deg:g} degrees does not converge: halving its steps "
            f"still changes it by {error:.1g}"
        )
    if beam_deg is None:
        return axis, error

    def shares_of(*direction_deg: float) -> Floats:
        return _solve(survey(setup, *direction_deg), refinement).shares.ravel()

    shares, beam_error = mean_over_beam(shares_of, setup, incidence_deg, azimuth_deg, beam_deg)
    return axis._replace(shares=shares.reshape(3, 2)), max(error, beam_error)


def _solve(mesh: Mesh, refinement: int) -> _Solution:
    medium = mesh.medium
    heights, fields = sweep_down(mesh, refinement, _STRIDE * refinement)
    at_base = np.linalg.solve(maxwell.free_waves(medium.cosine), fields[0])[2:]
    returned = abs(medium.returning.conj().T @ at_base @ medium.sent) ** 2
    transmitted = maxwell.upward_flux(fields[-1] @ medium.sent).clip(0) / medium.cosine
    if mesh.ends_in_plasma and medium.setup.collisions:  # they take the rest in the end
        transmitted[:] = 0
    to_ground = np.exp(-2j * medium.k_per_km * medium.cosine * heights[0])
    return _Solution(to_ground * at_base, np.vstack([returned, transmitted]))
