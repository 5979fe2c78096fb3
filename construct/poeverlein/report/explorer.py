"""Answer the live page's questions from the real construction, for any set-up."""

import threading
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from poeverlein.display import Record
from poeverlein.drafting.construct import construct
from poeverlein.errors import InputError, PoeverleinWarning, number
from poeverlein.medium.earth import EARTH_RADIUS_KM
from poeverlein.medium.setup import FREQUENCY_LIMITS_MHZ, Setup
from poeverlein.numeric.tracer import trace_ray
from poeverlein.rays.launch import check_wave
from poeverlein.report.live import Choice, Scene
from poeverlein.report.pages import render_page

MOST_CURVES = 100
_FLATTEST_DEG = 89
_ANGLES_DEG = [tenths / 10 for tenths in range(-10 * _FLATTEST_DEG, 10 * _FLATTEST_DEG + 1)]
_CONTROLS = "incidence", "mode", "drawing", "frequency", "dip", "azimuth", "curves", "earth"


@dataclass(frozen=True)
class Explorer:
    """The controls vary `setup`. What they leave out keeps its value."""

    setup: Setup
    _one_at_a_time: threading.Lock = field(default_factory=threading.Lock, repr=False)
    """Warnings are caught for the whole process, not for one thread."""

    def page(self) -> str:
        """The live construction, with a control for each value that may vary."""
        return render_page("explore.html", self.setup, _ANGLES_DEG, most_curves=MOST_CURVES)

    def frame(self, controls: Mapping[str, str]) -> Record:
        """The constructed ray, with whatever it is warned of."""
        with self._one_at_a_time:
            scene, notes = _construct(*self._read(controls))
            return scene.frame() | {"notes": notes}

    def overlay(self, controls: Mapping[str, str]) -> Record:
        """The numeric ray, which may take longer."""
        with self._one_at_a_time:
            scene, _ = _construct(*self._read(controls))
        ray = scene.ray
        return scene.overlay(trace_ray(ray.setup, ray.mode, ray.incidence_deg, ray.azimuth_deg))

    def _read(self, controls: Mapping[str, str]) -> tuple[Choice, float]:
        for name in sorted(set(controls) - set(_CONTROLS))[:1]:
            raise InputError(f"there is no control {name!r:.40}; there are {', '.join(_CONTROLS)}")

        def value(name: str, usual: float, low: float, high: float, unit: str = "") -> float:
            try:
                given = float(controls.get(name, usual))
            except ValueError:
                raise InputError(f"{name} is {controls[name]!r:.40}; give a number") from None
            return number(name, given, low, high, unit)

        def one_of(name: str, usual: str, other: str) -> str:
            if (given := controls.get(name, usual)) not in (usual, other):
                raise InputError(f"{name} is {given!r:.40}; give {usual} or {other}")
            return given

        radius = self.setup.earth_radius_km
        earth = one_of("earth", *(("curved", "flat") if radius else ("flat", "curved")))
        setup = replace(
            self.setup,
            frequency_mhz=value(
                "frequency", self.setup.frequency_mhz, *FREQUENCY_LIMITS_MHZ, "MHz"
            ),
            dip_deg=value("dip", self.setup.dip_deg, -90, 90, "degrees"),
            earth_radius_km=(radius or EARTH_RADIUS_KM) if earth == "curved" else None,
        )
        count = value("curves", Choice.curve_count, 2, MOST_CURVES)
        if count % 1:
            raise InputError(f"curves is {count:g}; give a whole number")
        choice = Choice(
            setup,
            check_wave(setup, one_of("mode", "O", "X")),
            value("azimuth", 0, -360, 360, "degrees") % 360,
            one_of("drawing", "fine", "1948") == "fine",
            int(count),
        )
        return choice, value("incidence", 0, -_FLATTEST_DEG, _FLATTEST_DEG, "degrees")


@lru_cache(maxsize=1)  # the numeric ray is asked for next
def _construct(choice: Choice, signed_deg: float) -> tuple[Scene, list[str]]:
    with warnings.catch_warnings(record=True, action="always", category=PoeverleinWarning) as said:
        launch = choice.setup, choice.mode, *choice.launch(signed_deg)
        ray = construct(*launch, drawing=choice.drawing)
    return Scene(_kept(choice), ray), [str(warning.message) for warning in said or ()]


@lru_cache(maxsize=1)
def _kept(choice: Choice) -> Choice:
    """The last equal choice, whose curves are drawn already."""
    return choice
