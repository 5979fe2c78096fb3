"""Poeverlein's graphical construction of radio ray paths in the ionosphere."""
