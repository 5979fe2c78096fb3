"""What he expects of absorption, which his method leaves out."""

import math

from poeverlein.paper.bench import Bench
from poeverlein.paper.neglects import with_collisions
from poeverlein.paper.statement import RAYS, WAVE, Evidence, Heading, Statement
from poeverlein.paper.statements.special_case import NOTABLE
from poeverlein.paper.sweep import Case, Domain, each, sweep

_ANGLES_DEG = 0.0, 20.0, 45.0, 70.0
_WAVE_ANGLES_DEG = (20.0,)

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
).by(RAYS)
def x_above_gyro_absorbed(bench: Bench) -> Evidence:
    setups = with_collisions(bench.with_Y(_BEYOND_GYRO_Y))
    uniform, daytime = setups.values()
    x, o = (bench.ray(mode, 20.0, 0.0, uniform).absorption_db for mode in ("X", "O"))
    by_day = bench.ray("X", 20.0, 0.0, daytime).absorption_db
    note = (
        f"Its loss at 20° and Y = {_BEYOND_GYRO_Y} with uniform collisions, where O loses "
        f"{o:.1f} dB. Under a D region it loses {by_day:.0f} dB. We ask for {_GONE_DB:g} dB."
    )
    domain = Domain("X", _ANGLES_DEG, setups=setups)
    trial = sweep(bench.ray, lambda ray: ray.absorption_db > _GONE_DB, domain, claimed=_is_real)
    return Evidence(x, "dB", note, trial)


@x_above_gyro_absorbed.by(WAVE)
def x_above_gyro_absorbed_as_wave(bench: Bench) -> Evidence:
    domain = Domain("X", _WAVE_ANGLES_DEG, setups=with_collisions(bench.with_Y(_BEYOND_GYRO_Y)))
    uniform, daytime = (wave.returned for wave in each(bench.wave, domain))
    note = f"Of the full wave, {uniform:.0%} and {daytime:.3%} return."
    trial = sweep(bench.wave, lambda wave: wave.returned < NOTABLE, domain, claimed=_is_real)
    return Evidence(uniform, "", note, trial)


@Statement(
    "x-more-absorbed",
    Heading.POLARISATION,
    5,
    "The X ray is absorbed more than the O ray, so the O ray's polarisation usually prevails.",
    "absorbiert wird",
).by(RAYS)
def x_more_absorbed(bench: Bench) -> Evidence:
    setups = with_collisions(bench.setup)
    uniform, daytime = (
        [bench.ray(mode, 20.0, 0.0, setup).absorption_db for mode in ("X", "O")]
        for setup in setups.values()
    )
    note = (
        f"Its loss at 20° under a D region, where O loses {daytime[1]:.1f} dB. With uniform "
        f"collisions X loses {uniform[0]:.1f} dB, and O, which climbs higher, {uniform[1]:.1f} dB."
    )
    trial = sweep(
        bench.ray,
        lambda ray: ray.absorption_db > bench.like(ray, mode="O").absorption_db,
        Domain("X", _ANGLES_DEG, setups=setups),
        claimed=_is_real,
    )
    return Evidence(daytime[0], "dB", note, trial)


@x_more_absorbed.by(WAVE)
def x_more_absorbed_as_wave(bench: Bench) -> Evidence:
    domain = Domain("X", _WAVE_ANGLES_DEG, setups=with_collisions(bench.setup))
    _, daytime = (wave.returned for wave in each(bench.wave, domain))
    trial = sweep(
        bench.wave,
        lambda x: x.returned < bench.wave("O", x.incidence_deg, x.azimuth_deg, x.setup).returned,
        domain,
        claimed=_is_real,
    )
    return Evidence(
        daytime, "", f"Of the full X wave under a D region, {daytime:.0%} returns.", trial
    )
