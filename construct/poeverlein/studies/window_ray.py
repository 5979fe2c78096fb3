"""The paper's special case: the line through the very tip of the collapsed O curve.

There the O curves join those of the Z mode, which lie beyond X = 1 and which no other ray from
the ground reaches. The Z curves below X = 1 are open: they run out to infinity on a resonance cone.
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from poeverlein.arrays import Floats
from poeverlein.drafting.crossings import rule_line
from poeverlein.drafting.diagram import Course, Diagram
from poeverlein.drafting.procedure import draw_ray, find_spans
from poeverlein.families.sheet import Sheet
from poeverlein.medium.setup import Setup
from poeverlein.medium.surfaces import Formula, ZFormula
from poeverlein.medium.window_direction import enlargement_at_one
from poeverlein.rays.ray import Ray

_LARGEST_INDEX = 50.0
"""The ray is followed into the resonance until n is this large."""

_CLEAR_OF_TIP_KM = 1e-6
"""On the tip itself all crossings coincide, so each mode ends this far from it."""


def cusp_limit_deg(setup: Setup) -> float:
    """The largest incidence whose line still cuts the collapsed O curve."""
    sheet = Sheet.of(setup, "O")
    tip = sheet.wave.collapsed(sheet.plane)[:, 0].max()
    return math.degrees(math.asin(min(tip * enlargement_at_one(sheet.strata), 1)))


def draw_through_window(setup: Setup, azimuth_deg: float) -> Ray:
    """The O ray at the cusp limit, in the meridian, carried on as a Z ray.

    If a layer is too weak to turn the Z ray, that passes the tip again above the peak, as O.
    """
    o_sheet, incidence_deg = Sheet.of(setup, "O", azimuth_deg), cusp_limit_deg(setup)
    # Beyond the gyro wavelength there is no resonance, and the Z curves are the X mode's own.
    z_wave = ZFormula("X", setup.Y) if setup.Y < 1 else Formula("X", setup.Y)
    z_sheet = replace(o_sheet, wave=z_wave, surfaces=z_wave)
    distance = rule_line(incidence_deg).bounds[0]
    line = shapely.LineString([(distance, -_LARGEST_INDEX), (distance, _LARGEST_INDEX)])

    strata, clear = o_sheet.strata, _CLEAR_OF_TIP_KM
    diagrams: list[Diagram] = []
    for low, high in pairwise([-clear, *strata.heights_of(np.ones(1)), np.inf]):
        ceiling_km = min(high - clear, strata.height_km[-1])
        if len(diagrams) % 2 == 0:  # below X = 1
            sheet, course = o_sheet, Course(ceiling_km, low + clear)
        else:  # just above X = 1 the line cuts a dent in the Z curves, and the ray climbs on there
            ceiling_km = min(ceiling_km, z_sheet.ceiling_km)
            sheet, edge = z_sheet, 0.99 * _LARGEST_INDEX
            course = Course(ceiling_km, low + clear, rank=2, crossing_count=4, largest_index=edge)
        diagrams.append(Diagram(sheet, incidence_deg, line, course))
        if sheet is z_sheet and setup.Y < 1:
            diagrams[-1].add_to_survey(_resonances_km(z_sheet).clip(max=ceiling_km))
        if find_spans(diagrams[-1])[-1].end_km != ceiling_km:
            break
    return draw_ray(*diagrams)


def _resonances_km(sheet: Sheet) -> Floats:
    """The heights at which the resonance cone is vertical.

    There a crossing leaves at one end of the line and another enters at the other. Their number
    stays the same, so the search for turns would overlook it.
    """
    Y, up = sheet.wave.Y, sheet.plane.field[2]
    return sheet.strata.heights_of(np.array([(1 - Y**2) / (1 - (Y * up) ** 2)]))
