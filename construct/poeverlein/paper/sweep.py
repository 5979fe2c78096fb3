"""Try a statement over its whole domain, and say where it holds and where it stops."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Generic, NamedTuple, TypeVar

from poeverlein.medium.earth import EARTH_RADIUS_KM
from poeverlein.medium.layers import LinearLayer
from poeverlein.medium.setup import Setup
from poeverlein.paper.case import LINK_INCIDENCE_DEG

OBLIQUE_DEG = (1.0, *map(float, range(5, 61, 5)), 70.0, 80.0, 85.0)
"""Every oblique direction. A flatter ray than the last would land over 4600 km away."""

SPARSE_DEG = (1.0, 10.0, 20.0, 30.0, 45.0, 60.0, 85.0)
"""The same span in fewer steps, for sweeps over several set-ups."""

MERIDIAN = (0.0, 180.0)
OTHER_PLANES = (10.0, 30.0, 60.0, 90.0)
"""The remaining quadrants hold mirror images of these rays, or the same paths backward."""

PLANES = (0.0, *OTHER_PLANES, 180.0)
NORTH_AND_SKEW = (0.0, 60.0)
"""The meridian, and one plane that has no symmetry, for laws that hold alike in every plane."""

STEEP_DEG = max(LINK_INCIDENCE_DEG.values())
"""The flattest ray that the paper gives an angle for."""

FLAT_EARTH_DEG = math.degrees(math.asin(EARTH_RADIUS_KM / (EARTH_RADIUS_KM + LinearLayer.base_km)))
"""75.8°. No ray from the real ground meets his layer at a flatter angle."""

_MOST_LISTED = 5
"""More angles than this are given by their number and their span."""

Found = TypeVar("Found")


class Case(NamedTuple):
    """One launch. `setup_name` is empty in the set-up that is being verified."""

    mode: str
    incidence_deg: float
    azimuth_deg: float
    setup_name: str


@dataclass(frozen=True)
class Trial:
    """Over what a statement was tried, and how it fared."""

    tried: str
    holds: bool | None = None
    """None for a statement that is judged by its printed figure alone."""
    exception: str = ""
    """Where it stops holding."""
    remark: str = ""
    """What happens beyond his ground. It has no say in the verdict."""

    def provided(self, condition: object) -> Trial:
        """The same trial, but the statement fails as a whole unless a further condition is met."""
        return self if condition else replace(self, holds=False)


@dataclass(frozen=True)
class Domain(Generic[Found]):
    """The rays or the waves over which a statement is tried. `a | b` joins two domains."""

    by_case: dict[Case, Found]
    description: str

    def __iter__(self) -> Iterator[Found]:
        return iter(self.by_case.values())

    def __or__(self, other: Domain[Found]) -> Domain[Found]:
        return Domain(self.by_case | other.by_case, f"{self.description}; {other.description}")

    def sweep(
        self,
        is_true: Callable[[Found], object],
        claimed: Callable[[Case], bool] = lambda case: True,
    ) -> Trial:
        """Ask of every ray or wave whether the statement is true of it.

        Only his own ground counts: the cases that he has `claimed`, and that a flat Earth can stand
        for. With exceptions there, it still holds if in some set-up it is true of most of the steep
        rays, which are those that he studied. One about flat rays has to be true of most of those.
        """
        results = {case: is_true(found) for case, found in self.by_case.items()}
        his = [case for case in results if claimed(case) and case.incidence_deg < FLAT_EARTH_DEG]
        his = his or list(results)

        def failures(opening: str, cases: Sequence[Case]) -> str:
            failed = [case for case in cases if not results[case]]
            by_mode = ([case for case in failed if case.mode == mode] for mode in "OX")
            where = "; ".join(_describe(some) for some in by_mode if some)
            return f"{opening} in {len(failed)} of {len(cases)} cases: {where}." if failed else ""

        if not any(results[case] for case in his):
            return Trial(self.description, holds=False)
        majority: Counter[str] = Counter()
        for case in [case for case in his if case.incidence_deg <= STEEP_DEG] or his:
            majority[case.setup_name] += 1 if results[case] else -1
        beyond = [case for case in results if case not in his]
        return Trial(
            self.description,
            max(majority.values()) > 0,
            failures("It fails", his),
            failures("Beyond his ground it fails", beyond),
        )


def find_all(
    find: Callable[..., Found],
    modes: str,
    incidences_deg: Iterable[float] = OBLIQUE_DEG,
    azimuths_deg: Iterable[float] = (0.0,),
    setups: Mapping[str, Setup | None] | None = None,
) -> Domain[Found]:
    """`find` the ray or the wave for every combination. Without `setups`, it uses its own."""
    launches = product((setups or {"": None}).items(), modes, azimuths_deg, incidences_deg)
    found = {
        Case(mode, incidence, azimuth, name): find(mode, incidence, azimuth, setup)
        for (name, setup), mode, azimuth, incidence in launches
    }
    return Domain(found, _describe(found) if found else "")


def _describe(cases: Iterable[Case]) -> str:
    """The modes, angles and set-ups that occur among some cases."""
    modes, incidences, azimuths, names = (list(dict.fromkeys(c)) for c in zip(*cases, strict=True))
    words = [listed(modes), f"at {_angles(incidences)}"]
    if incidences != [0]:
        words.append(_planes(sorted(azimuths)))
    if any(names):
        words.append(f"with {listed((name or 'his data' for name in names), 'or')}")
    return " ".join(words)


def listed(words: Iterable[str], joint: str = "and") -> str:
    """As in "a, b and c"."""
    *others, last = words
    return f"{', '.join(others)} {joint} {last}" if others else last


def _angles(angles_deg: Sequence[float]) -> str:
    shown = [f"{round(angle, 2):g}°" for angle in sorted(angles_deg)]
    if len(shown) <= _MOST_LISTED:
        return listed(shown)
    return f"{len(shown)} angles from {shown[0]} to {shown[-1]}"


def _planes(azimuths_deg: Sequence[float]) -> str:
    named: dict[tuple[float, ...], str] = {
        (0,): "northward",
        (180,): "southward",
        (90,): "in the west-east plane",
        MERIDIAN: "north and south",
    }
    shown = listed(f"{azimuth:g}°" for azimuth in azimuths_deg)
    noun = "azimuths" if len(azimuths_deg) > 1 else "azimuth"
    return named.get(tuple(azimuths_deg), f"at {noun} {shown}")


def before(value: float, values: Iterable[float]) -> float:
    """The next smaller of the values, or 0."""
    return max((other for other in values if other < value), default=0.0)
