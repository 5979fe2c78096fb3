"""The live construction for the offline report: a frame for every choice that the page offers."""

import json
from itertools import product

import numpy as np

from poeverlein.display import Record
from poeverlein.families.sheet import Sheet
from poeverlein.fans.fan import ray_on
from poeverlein.medium.index import MODES
from poeverlein.medium.setup import Setup
from poeverlein.numeric.tracer import trace_ray
from poeverlein.rays.drawings import hand_of
from poeverlein.report.live import Choice, Scene

_NEAR_THE_CUSP_LIMIT = 11.5, 12.3, 12.5, 12.7, 12.8, 13.5
_NORTHWARD_DEG = sorted(
    {*range(16), *range(16, 31, 2), *range(35, 61, 5), *_NEAR_THE_CUSP_LIMIT, 24.1, 28.7}
)
ANGLES_DEG = [-angle for angle in _NORTHWARD_DEG[:0:-1]] + _NORTHWARD_DEG


def stored_frames(setup: Setup) -> Record:
    """By mode, drawing and angle. What they have in common is stored once, in `parts`."""
    places: dict[str, int] = {}

    def store(frame: Record) -> dict[str, int]:
        return {name: places.setdefault(json.dumps(v), len(places)) for name, v in frame.items()}

    frames = {}
    for mode, southward in product(MODES, (False, True)):
        signed = [angle for angle in ANGLES_DEG if (angle < 0) == southward]
        angles, azimuth = np.abs(signed).astype(float), 180.0 * southward
        traced = [trace_ray(setup, mode, angle, azimuth) for angle in angles.tolist()]
        sheet = Sheet.of(setup, mode, azimuth)
        for drawing in "fine", "1948":
            choice = Choice(setup, mode, fine=drawing == "fine")
            rays = (ray_on(sheet, angle, hand_of(choice.drawing)) for angle in angles.tolist())
            for angle, ray, numeric in zip(signed, rays, traced, strict=True):
                scene = Scene(choice, ray)
                frames[f"{mode} {drawing} {angle:g}"] = store(
                    scene.frame() | scene.overlay(numeric)
                )
    return {"frames": frames, "parts": [json.loads(part) for part in places]}
