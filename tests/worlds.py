"""Models whose physics is wrong, each in one way. Most borrow the true one's rays."""

from dataclasses import replace
from functools import cached_property

import numpy as np

import poeverlein as pv
from poeverlein.paper.model import Model, ModelRay
from poeverlein.rays.ray import ray_along

TRUE = Model(pv.PAPER)
OTHER = {"O": "X", "X": "O"}


def world(launch=None, ray=None, path=None, wave=None, index=None, polarisation=None, window=None):
    """`launch` changes what is really sent. The others change what comes of it."""

    def answer(find, mode, incidence_deg, azimuth_deg, setup, **more):
        asked = {"mode": mode, "incidence_deg": incidence_deg, "azimuth_deg": azimuth_deg}
        asked["setup"] = setup or pv.PAPER
        return replace(find(**(asked | (launch(**asked) if launch else {})), **more), **asked)

    class WorldRay(ModelRay):
        @cached_property
        def polarisation(self):
            found = pv.polarisation(self)
            return replace(found, **polarisation(found)) if polarisation else found

    class World(Model):
        def ray(self, mode, incidence_deg, azimuth_deg=0.0, setup=None):
            found = answer(TRUE.ray, mode, incidence_deg, azimuth_deg, setup)
            if path:
                turns = {turn.index: turn.kind for turn in found.turns}
                asked = found.setup, mode, incidence_deg, azimuth_deg
                bent = replace(found.path, **path(found.path))
                found = ray_along(bent, turns, found.outcome, found.method, asked)
            changes = ray(found) if ray else {}
            return WorldRay(**vars(found) | changes | {"model": self})

        def wave(self, mode, incidence_deg, azimuth_deg=0.0, setup=None, beam_deg=None):
            found = answer(TRUE.wave, mode, incidence_deg, azimuth_deg, setup, beam_deg=beam_deg)
            return replace(found, **wave(found)) if wave else found

        def index_squared(self, *arguments):
            return (index or TRUE.index_squared)(*arguments)

        def window(self, setup=None):
            found = TRUE.window(setup)
            return replace(found, **window(found)) if window else found

    return World(pv.PAPER)


def in_setup(**changes):
    return world(launch=lambda setup, **_: {"setup": replace(setup, **changes)})


def _without_field(setup, **_):
    return {"setup": replace(setup, field_nt=0), "mode": "O", "azimuth_deg": 0.0}


def _everywhere(sense):
    return lambda wave: dict.fromkeys(
        ("sense_along_wave", "sense_along_field"), np.full(len(wave.axis_ratio), sense)
    )


def _mirrored(wave):
    senses = np.where(wave.sense_along_wave == "right", "left", "right")
    return {"sense_along_wave": senses}


SWAPPED = world(
    launch=lambda mode, **_: {"mode": OTHER[mode]},
    index=lambda mode, *rest: TRUE.index_squared(OTHER[mode], *rest),
)
NO_FIELD = world(
    launch=_without_field,
    index=lambda mode, X, Y, alpha: np.full(np.broadcast(X, alpha).shape, 1 - X),
    polarisation=lambda wave: {"poynting": wave.wave_normal},
)
FIELD_NEVER_OFF = in_setup(field_nt=pv.PAPER.field_nt)
WRONG_DIP = in_setup(dip_deg=55)
ONE_WAVELENGTH = world(launch=lambda **_: {"setup": pv.PAPER})
STRONGER_IN_THE_FORMULA = world(
    index=lambda mode, X, Y, alpha: TRUE.index_squared(mode, X, 0.99 * Y, alpha)
)
WRONG_DENSITY_IN_X = world(
    index=lambda mode, X, Y, alpha: TRUE.index_squared(
        mode, X * (0.9 + 0.1 * (mode == "O")), Y, alpha
    )
)
ALWAYS_TOWARD_60 = world(launch=lambda **_: {"azimuth_deg": 60.0})
ALWAYS_NORTH = world(launch=lambda **_: {"azimuth_deg": 0.0})
ALWAYS_UP = world(launch=lambda **_: {"incidence_deg": 0.0})
ALWAYS_AT_20 = world(launch=lambda **_: {"incidence_deg": 20.0})
LONGER_O = world(ray=lambda ray: {"range_km": ray.range_km * (1.05 if ray.mode == "O" else 1)})
LONGER_X = world(ray=lambda ray: {"range_km": ray.range_km * (1.05 if ray.mode == "X" else 1)})
LONGER = world(ray=lambda ray: {"range_km": ray.range_km * 1.05})
SLOW = world(ray=lambda ray: {"group_path_km": ray.group_path_km + 1 + ray.azimuth_deg})
WIND = world(path=lambda path: {"range_km": path.range_km + 0.01 * path.group_path_km})
RIPPLED = world(path=lambda path: {"n_vertical": path.n_vertical * (-1) ** np.arange(len(path.X))})
UNEVEN_GROUND = world(ray=lambda ray: {"apex_height_km": ray.apex_height_km - ray.incidence_deg})
NOTHING_ABSORBED = world(
    ray=lambda ray: {"absorption_db": 0.0}, wave=lambda wave: {"returned": 1.0, "absorbed": 0.0}
)
LOSSY = world(
    wave=lambda wave: {
        share: getattr(wave, share) / 2 for share in ("returned", "returned_o", "returned_x")
    }
)
NORTH_IS_FAVOURED = world(
    wave=lambda wave: (
        {"returned": 0.5, "returned_o": 0.5, "returned_x": 0.5} if wave.azimuth_deg < 90 else {}
    )
)
SOUTH_IS_SWALLOWED = world(wave=lambda wave: {"returned": 0.0} if wave.azimuth_deg > 90 else {})
RECIPROCAL = world(wave=lambda wave: {"reflection_matrix": np.eye(2)})
MIXES_ONE_WAY = world(wave=lambda wave: {"reflection_matrix": np.tri(2)})
OPAQUE = world(wave=lambda wave: {"transmitted": 0.0})
NO_WINDOW = world(window=lambda found: dict.fromkeys(("ray", "poleward_ray"), found.reflected_ray))
MISPLACED_WINDOW = world(window=lambda found: {"window_incidence_deg": 14.0})
ALWAYS_RIGHT = world(polarisation=_everywhere("right"))
MIRRORED = world(polarisation=_mirrored)
CHANGES_AT_THE_APEX = world(
    polarisation=lambda wave: {
        "sense_along_wave": np.where(wave.poynting[:, 2] > 0, "right", "left")
    }
)
ALWAYS_CIRCULAR = world(polarisation=lambda wave: {"axis_ratio": np.ones_like(wave.axis_ratio)})
ELECTRIC_TURNED = world(
    polarisation=lambda wave: {"electric": np.cross(wave.wave_normal, wave.electric)}
)
NO_LONGITUDINAL_FIELD = world(
    polarisation=lambda wave: {"longitudinal_ratio": 0 * wave.longitudinal_ratio}
)
ENERGY_TILTED = world(polarisation=lambda wave: {"poynting": 0.9 * wave.poynting + [0, 0, 0.1]})


class Thinned(Model):
    """Another model's rays, without two of every three points in the layer, but with the apex."""

    def __init__(self, full):
        super().__init__(full.setup)
        self.full, self.window = full, full.window

    def ray(self, *launch):
        found = self.full.ray(*launch)
        from_apex = np.arange(len(found.path.X)) - found.apex_index
        kept = (from_apex % 3 == 1) | (from_apex == 0) | (found.path.X == 0)
        columns = {name: column[kept] for name, column in vars(found.path).items()}
        return replace(found, path=replace(found.path, **columns), model=self)


class ForgetsItsBearing(Model):
    """A ray that is sent south is in every way a northward one."""

    def ray(self, mode, incidence_deg, azimuth_deg=0.0, setup=None):
        return replace(TRUE.ray(mode, incidence_deg, 0.0, setup), model=self)


FORGETS_ITS_BEARING = ForgetsItsBearing(pv.PAPER)
