from . import figures, steps
from .display import Rows
from .drafting.construct import construct
from .errors import InputError, PoeverleinWarning, TracingError
from .families.family import CurveFamily, draw_family
from .fans.fan import construct_fan
from .files.collisions import read_collisions
from .files.geojson import read_curves, write_curves
from .files.profiles.reader import ProfileFile, read_profile
from .files.profiles.rows import MeasuredTrace
from .fullwave.wave import Wave, full_wave
from .links.aiming import Aim, aim
from .links.circuit import Link, LinkRay, Muf, ObliqueIonogram
from .links.hours import Hour, LinkByHour, link_by_hour
from .links.reciprocity import PowerSplit, reciprocity
from .links.search import link, oblique_ionogram
from .medium.collisions import CollisionTable
from .medium.layers import ChapmanLayer, LinearLayer, ParabolicLayer, QuasiParabolicLayer
from .medium.polarisation import Polarisation
from .medium.profiles import LayerSum, Profile, TabulatedProfile
from .medium.setup import Setup
from .numeric.tracer import integrate
from .paper.case import PAPER
from .paper.verdicts import Claim, DraftingSpread, verify
from .places.models import at_place
from .places.route import Route, route
from .rays.drawing_record import Construction
from .rays.drawings import HandDrawing
from .rays.polarisation_along import polarisation
from .rays.ray import Fan, Ray, RayPath, Turn
from .report.reproduction import Reproduction, reproduce
from .scans.digitize import Digitized, digitize, read_sheet
from .scans.overlay import OverlaidCurve, Overlay, overlay
from .studies.comparison import Comparison, Convergence, compare, convergence
from .studies.dead_zone import DeadZone, dead_zone
from .studies.drafting_error import Draughtsman
from .studies.experiment import Experiment, Receivers, experiment
from .studies.ionogram import Echo, ionogram
from .studies.window import Window, window

__version__: str

__all__ = [
    "PAPER",
    "Aim",
    "ChapmanLayer",
    "Claim",
    "CollisionTable",
    "Comparison",
    "Construction",
    "Convergence",
    "CurveFamily",
    "DeadZone",
    "Digitized",
    "DraftingSpread",
    "Draughtsman",
    "Echo",
    "Experiment",
    "Fan",
    "HandDrawing",
    "Hour",
    "InputError",
    "LayerSum",
    "LinearLayer",
    "Link",
    "LinkByHour",
    "LinkRay",
    "MeasuredTrace",
    "Muf",
    "ObliqueIonogram",
    "OverlaidCurve",
    "Overlay",
    "ParabolicLayer",
    "PoeverleinWarning",
    "Polarisation",
    "PowerSplit",
    "Profile",
    "ProfileFile",
    "QuasiParabolicLayer",
    "Ray",
    "RayPath",
    "Receivers",
    "Reproduction",
    "Route",
    "Rows",
    "Setup",
    "TabulatedProfile",
    "TracingError",
    "Turn",
    "Wave",
    "Window",
    "aim",
    "at_place",
    "compare",
    "construct",
    "construct_fan",
    "convergence",
    "dead_zone",
    "digitize",
    "draw_family",
    "experiment",
    "figures",
    "full_wave",
    "integrate",
    "ionogram",
    "link",
    "link_by_hour",
    "oblique_ionogram",
    "overlay",
    "polarisation",
    "read_collisions",
    "read_curves",
    "read_profile",
    "read_sheet",
    "reciprocity",
    "reproduce",
    "route",
    "steps",
    "verify",
    "window",
    "write_curves",
]
