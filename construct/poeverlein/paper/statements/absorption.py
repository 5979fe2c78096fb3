"""What he expects of absorption, which his method leaves out."""

import math

from poeverlein.paper.model import Model
from poeverlein.paper.neglects import with_collisions
from poeverlein.paper.statement import Evidence, Heading, Statement
from poeverlein.paper.statements.special_case import NOTABLE
from poeverlein.paper.sweep import Case

_ANGLES_DEG = 0.0, 20.0, 45.0, 70.0
_EXAMPLE_DEG = (20.0,)
"""For the figures in the notes, and for the full wave."""

_BEYOND_GYRO_Y = 1.4
"""That of 1 MHz in his field."""

_GONE_DB = -10 * math.log10(NOTABLE)


def _is_real(case: Case) -> bool:
    """He speaks of what is usual in the real ionosphere, whose collisions are not uniform."""
    return case.setup_name == "a D region"


@Statement(
    "x-above-gyro-absorbed",
    Heading.EXAMPLES,
    15,
    "Beyond the gyro wavelength, the X ray is usually absorbed and does not return.",
    "wohl",
)
def x_above_gyro_absorbed(model: Model) -> Evidence:
    setups = with_collisions(model.with_Y(_BEYOND_GYRO_Y))
    uniform, daytime = model.rays("X", _EXAMPLE_DEG, setups=setups)
    rays = model.rays("X", _ANGLES_DEG, setups=setups)
    return Evidence(
        uniform.absorption_db,
        "dB",
        f"Its loss at 20° and Y = {_BEYOND_GYRO_Y} with uniform collisions, where O loses "
        f"{uniform.like(mode='O').absorption_db:.1f} dB. Under a D region it loses "
        f"{daytime.absorption_db:.0f} dB. We ask for {_GONE_DB:g} dB.",
        rays.sweep(lambda ray: ray.absorption_db > _GONE_DB, claimed=_is_real),
    )


@x_above_gyro_absorbed.also_by_wave
def x_above_gyro_absorbed_as_wave(model: Model) -> Evidence:
    waves = model.waves("X", _EXAMPLE_DEG, setups=with_collisions(model.with_Y(_BEYOND_GYRO_Y)))
    uniform, daytime = waves
    return Evidence(
        uniform.returned,
        "",
        f"Of the full wave, {uniform.returned:.0%} and {daytime.returned:.3%} return.",
        waves.sweep(lambda wave: wave.returned < NOTABLE, claimed=_is_real),
    )


@Statement(
    "x-more-absorbed",
    Heading.POLARISATION,
    5,
    "The X ray is absorbed more than the O ray, so the O ray's polarisation usually prevails.",
    "absorbiert wird",
)
def x_more_absorbed(model: Model) -> Evidence:
    setups = with_collisions(model.setup)
    uniform_o, uniform_x, daytime_o, daytime_x = (
        ray.absorption_db for ray in model.rays("OX", _EXAMPLE_DEG, setups=setups)
    )
    return Evidence(
        daytime_x,
        "dB",
        f"Its loss at 20° under a D region, where O loses {daytime_o:.1f} dB. With uniform "
        f"collisions X loses {uniform_x:.1f} dB, and O, which climbs higher, {uniform_o:.1f} dB.",
        model.rays("X", _ANGLES_DEG, setups=setups).sweep(
            lambda ray: ray.absorption_db > ray.like(mode="O").absorption_db, claimed=_is_real
        ),
    )


@x_more_absorbed.also_by_wave
def x_more_absorbed_as_wave(model: Model) -> Evidence:
    waves = model.waves("X", _EXAMPLE_DEG, setups=with_collisions(model.setup))
    _, daytime = waves
    return Evidence(
        daytime.returned,
        "",
        f"Of the full X wave under a D region, {daytime.returned:.0%} returns.",
        waves.sweep(
            lambda x: (
                x.returned < model.wave("O", x.incidence_deg, x.azimuth_deg, x.setup).returned
            ),
            claimed=_is_real,
        ),
    )
