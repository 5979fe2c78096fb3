"""Answer the live page's questions from the real construction, for any set-up."""

import threading
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from poeverlein.display import Record
from poeverlein.drafting.construct import construct
from poeverlein.errors import InputError, PoeverleinWarning, number, one_of
from poeverlein.medium.earth import EARTH_RADIUS_KM
from poeverlein.medium.setup import FREQUENCY_LIMITS_MHZ, Setup
from poeverlein.numeric.tracer import trace_ray
from poeverlein.rays.launch import check_wave
from poeverlein.report.live import CURVES, Choice, Scene
from poeverlein.report.pages import render_page

_MOST_CURVES, _FLATTEST_DEG = 100, 89
"""The limits of the controls, within which a frame comes quickly."""

_ANGLES_DEG = [tenths / 10 for tenths in range(-10 * _FLATTEST_DEG, 10 * _FLATTEST_DEG + 1)]
_CONTROLS = "incidence", "mode", "drawing", "frequency", "dip", "azimuth", "curves", "earth"

_ONE_AT_A_TIME = threading.Lock()
"""Warnings are caught for the whole process, not for one thread."""

_kept_choice = lru_cache(maxsize=1)(Choice)
"""While only the incidence varies, the same choice is used again, with its curves."""


@dataclass(frozen=True)
class Explorer:
    """The controls vary `setup`. What they leave out keeps its value."""

    setup: Setup

    def page(self) -> str:
        """The live construction, with a control for each value that may vary."""
        return render_page("explore.html", self.setup, _ANGLES_DEG, most_curves=_MOST_CURVES)

    def frame(self, controls: Mapping[str, str]) -> Record:
        """The constructed ray, with whatever it is warned of."""
        scene, notes = _construct(*self._read(controls))
        return scene.frame() | {"notes": notes}

    def overlay(self, controls: Mapping[str, str]) -> Record:
        """The numeric ray, which may take longer."""
        choice, signed_deg = self._read(controls)
        scene, _ = _construct(choice, signed_deg)
        return scene.overlay(trace_ray(*choice.launch(signed_deg)))

    def _read(self, controls: Mapping[str, str]) -> tuple[Choice, float]:
        if unknown := controls.keys() - _CONTROLS:
            known = ", ".join(_CONTROLS)
            raise InputError(f"there is no control {min(unknown)!r:.40}; there are {known}")

        def value(name: str, usual: float, low: float, high: float, unit: str = "") -> float:
            try:
                given = float(controls.get(name, usual))
            except ValueError:
                raise InputError(f"{name} is {controls[name]!r:.40}; give a number") from None
            return number(name, given, low, high, unit)

        def word(name: str, *choices: str) -> str:
            """The first choice is the usual one."""
            return one_of(name, controls.get(name, choices[0]), choices)

        base, radius = self.setup, self.setup.earth_radius_km
        earth = word("earth", "curved", "flat") if radius else word("earth", "flat", "curved")
        setup = replace(
            base,
            frequency_mhz=value("frequency", base.frequency_mhz, *FREQUENCY_LIMITS_MHZ, "MHz"),
            dip_deg=value("dip", base.dip_deg, -90, 90, "degrees"),
            earth_radius_km=(radius or EARTH_RADIUS_KM) if earth == "curved" else None,
        )
        count = value("curves", CURVES, 2, _MOST_CURVES)
        if count % 1:
            raise InputError(f"curves is {count:g}; give a whole number")
        mode = check_wave(setup, word("mode", "O", "X"))
        azimuth = value("azimuth", 0, -360, 360, "degrees") % 360
        choice = _kept_choice(setup, mode, word("drawing", "fine", "1948"), azimuth, int(count))
        return choice, value("incidence", 0, -_FLATTEST_DEG, _FLATTEST_DEG, "degrees")


@lru_cache(maxsize=1)  # the numeric ray is asked for next
def _construct(choice: Choice, signed_deg: float) -> tuple[Scene, list[str]]:
    catching = warnings.catch_warnings(record=True, action="always", category=PoeverleinWarning)
    with _ONE_AT_A_TIME, catching as said:
        ray = construct(*choice.launch(signed_deg), drawing=choice.hand or "fine")
    return Scene(choice, ray), [str(warning.message) for warning in said]
