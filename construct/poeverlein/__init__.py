"""Poeverlein's graphical construction of radio ray paths in the ionosphere."""
from poeverlein.drafting.rays import construct, construct_fan
from poeverlein.drafting.sheet import HandDrawing
from poeverlein.drafting.family import CurveFamily, draw_family
from poeverlein.numeric.tracer import integrate
from poeverlein.medium.setup import Setup
from poeverlein.medium.profiles import *
PAPER=Setup()
