"""What his two neglects cost: the curvature of the Earth, and collisions (section B)."""

from dataclasses import dataclass, replace

from poeverlein.medium.earth import EARTH_RADIUS_KM
from poeverlein.medium.layers import ChapmanLayer
from poeverlein.medium.setup import Mode, Setup
from poeverlein.paper.case import LINK_INCIDENCE_DEG, PAPER
from poeverlein.studies.methods import ray_by

UNIFORM_COLLISIONS = 1e4
"""Per second: far more than the `standard` ones at his heights, which take next to nothing."""

D_REGION = ChapmanLayer(0.3, 80, 5)
"""A daytime one, with about 1e9 electrons per m³ at 80 km. His layer has nothing below it."""

_HIS_RAYS: tuple[tuple[Mode, float], ...] = (
    ("O", 0.0),
    ("X", 0.0),
    ("O", 10.0),
    *LINK_INCIDENCE_DEG.items(),
)


@dataclass(frozen=True)
class Neglect:
    """One northward ray as he assumed it, on a sphere, and with collisions."""

    mode: Mode
    incidence_deg: float
    range_km: float
    curved_range_km: float
    apex_height_km: float
    curved_apex_height_km: float
    standard_loss_db: float
    """With the `standard` collisions, in his layer alone."""
    daytime_loss_db: float
    """With those, and a D region."""
    uniform_loss_db: float


def with_collisions(setup: Setup) -> dict[str, Setup]:
    """Two ways to give his ionosphere a notable absorption, by name."""
    return {
        "uniform collisions": replace(setup, collisions=UNIFORM_COLLISIONS),
        "a D region": replace(setup, profile=setup.profile + D_REGION, collisions="standard"),
    }


def neglects(setup: Setup = PAPER) -> tuple[Neglect, ...]:
    """Construct his rays again without each neglect."""
    uniform, daytime = with_collisions(setup).values()
    sphere = replace(setup, earth_radius_km=EARTH_RADIUS_KM)
    setups = sphere, replace(setup, collisions="standard"), daytime, uniform
    rows = []
    for launch in _HIS_RAYS:
        curved, *damped = (ray_by("construction", varied, *launch) for varied in setups)
        flat = damped[0]  # collisions do not move a ray
        distances = flat.range_km, curved.range_km, flat.apex_height_km, curved.apex_height_km
        rows.append(Neglect(*launch, *distances, *(ray.absorption_db for ray in damped)))
    return tuple(rows)
