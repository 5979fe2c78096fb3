"""The live construction for the offline report: a frame for every choice that the page offers."""

import json

from poeverlein.display import Record
from poeverlein.families.sheet import Sheet
from poeverlein.fans.fan import ray_on
from poeverlein.medium.setup import MODES, Setup
from poeverlein.numeric.tracer import trace_ray
from poeverlein.report.live import Choice, Scene

_NEAR_THE_CUSP_LIMIT = 11.5, 12.3, 12.5, 12.7, 12.8, 13.5
_NORTHWARD_DEG = sorted(
    {*range(16), *range(16, 31, 2), *range(35, 61, 5), *_NEAR_THE_CUSP_LIMIT, 24.1, 28.7}
)
ANGLES_DEG = [-angle for angle in _NORTHWARD_DEG[:0:-1]] + _NORTHWARD_DEG
"""The stops of the slider. They crowd where the rays are cusped, and include those of Fig. 5."""


def stored_frames(setup: Setup) -> Record:
    """By mode, drawing and angle. What they have in common is stored once, in `parts`."""
    places: dict[str, int] = {}
    frames = {}
    for mode in MODES:
        choices = {drawing: Choice(setup, mode, drawing) for drawing in ("fine", "1948")}
        for angle in ANGLES_DEG:
            numeric = trace_ray(*choices["fine"].launch(angle))
            sheet = Sheet.of(setup, mode, numeric.azimuth_deg)
            for drawing, choice in choices.items():
                scene = Scene(choice, ray_on(sheet, numeric.incidence_deg, choice.hand))
                frame = scene.frame() | scene.overlay(numeric)
                frames[f"{mode} {drawing} {angle:g}"] = {
                    name: places.setdefault(json.dumps(part), len(places))
                    for name, part in frame.items()
                }
    return {"frames": frames, "parts": [json.loads(part) for part in places]}
