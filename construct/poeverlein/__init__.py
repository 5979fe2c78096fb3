"""Poeverlein's 1948 graphical construction of radio ray paths in the magnetised ionosphere.

Only the names listed here and in `poeverlein.figures` are public.
"""

from poeverlein.drafting.family import CurveFamily, draw_family
from poeverlein.drafting.rays import construct, construct_fan
from poeverlein.drafting.sheet import HandDrawing
from poeverlein.errors import InputError, PoeverleinWarning, TracingError
from poeverlein.files.geojson import read_curves, write_curves
from poeverlein.files.place import at_place
from poeverlein.files.profiles.reader import read_profile
from poeverlein.files.scans.digitize import digitize
from poeverlein.files.scans.overlay import overlay
from poeverlein.medium.polarisation import polarisation
from poeverlein.medium.profiles import ChapmanLayer, LinearLayer, ParabolicLayer, TabulatedProfile
from poeverlein.medium.results import Fan, Ray
from poeverlein.medium.setup import Setup
from poeverlein.numeric.tracer import integrate
from poeverlein.paper.case import PAPER
from poeverlein.paper.verdicts import verify
from poeverlein.report.reproduction import reproduce
from poeverlein.studies.aiming import aim
from poeverlein.studies.comparison import compare, convergence
from poeverlein.studies.dead_zone import dead_zone
from poeverlein.studies.drafting_error import Draughtsman
from poeverlein.studies.ionogram import ionogram
from poeverlein.studies.reciprocity import reciprocity
from poeverlein.studies.window import window

__version__ = "1.0.0"

__all__ = [
    "PAPER",
    "ChapmanLayer",
    "CurveFamily",
    "Draughtsman",
    "Fan",
    "HandDrawing",
    "InputError",
    "LinearLayer",
    "ParabolicLayer",
    "PoeverleinWarning",
    "Ray",
    "Setup",
    "TabulatedProfile",
    "TracingError",
    "aim",
    "at_place",
    "compare",
    "construct",
    "construct_fan",
    "convergence",
    "dead_zone",
    "digitize",
    "draw_family",
    "integrate",
    "ionogram",
    "overlay",
    "polarisation",
    "read_curves",
    "read_profile",
    "reciprocity",
    "reproduce",
    "verify",
    "window",
    "write_curves",
]
