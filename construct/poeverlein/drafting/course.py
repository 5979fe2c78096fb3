"""A ray's course through a layer in which height equals X: the shape common to every profile."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from poeverlein.arrays import Bools, Floats, Ints, run_starts
from poeverlein.drafting.french_curve import derivative, integral, root, value


@dataclass(frozen=True, eq=False)
class Course:
    """Polynomial pieces, in order along each ray. A leg is a run of pieces between two turns."""

    ray: Ints
    ends: Floats
    """X at the start and at the end of each piece, as two rows."""
    X: Floats
    q: Floats
    rates: Floats
    """d/dt of range, lateral offset, group path and phase path."""
    turns: Bools
    """Which pieces end in a turn."""

    @cached_property
    def leg(self) -> Ints:
        """The leg of each piece, counted through all rays."""
        new = (self.ray[1:] != self.ray[:-1]) | self.turns[:-1]
        return np.concatenate([[0], np.cumsum(new)])

    @cached_property
    def first_pieces(self) -> Ints:
        """The first piece of each leg."""
        return run_starts(self.leg)

    @cached_property
    def last_pieces(self) -> Ints:
        """The last piece of each leg."""
        return np.asarray(np.append(self.first_pieces[1:], len(self.leg)) - 1)

    @cached_property
    def leg_ends(self) -> Floats:
        """X at the start and at the end of each leg, as two rows."""
        return np.stack([self.ends[0, self.first_pieces], self.ends[1, self.last_pieces]])

    @cached_property
    def _behind(self) -> Floats:
        """The four distances covered before each piece. Only differences have meaning."""
        whole = np.tensordot(1 / np.arange(1, len(self.rates) + 1), self.rates, 1)
        return np.asarray(np.cumsum(whole, axis=-1) - whole)

    def locate(self, leg: Ints, X: Floats) -> tuple[Ints, Floats]:
        """The piece, and the t within it, at which each leg has the level X."""
        sense = np.sign(self.leg_ends[1] - self.leg_ends[0])
        # Complex numbers sort by real part first: by leg, then by progress along the leg.
        keys = self.leg + 1j * sense[self.leg] * self.ends[0]
        piece = np.searchsorted(keys, leg + 1j * sense[leg] * X, side="right") - 1
        piece = np.clip(piece, self.first_pieces[leg], self.last_pieces[leg])
        start, end = self.ends[:, piece]
        share = np.clip((X - start) / np.where(end == start, 1, end - start), 0, 1)
        polynomial = self.X.take(piece, axis=-1)
        # Next to a rounded turn the level changes as the square of t.
        flat = abs(value(derivative(polynomial)[:, None], np.array([[0.0], [1.0]])))
        flat_start, flat_end = flat < abs(end - start) / 2
        t = np.where(flat_end, 1 - np.sqrt(1 - share), np.where(flat_start, np.sqrt(share), share))
        polynomial[0] -= X
        return piece, np.where((share == 0) | (share == 1), share, root(polynomial, t, 5))

    def distances(self, piece: Ints, t: Floats) -> Floats:
        """Range, lateral offset, group path and phase path at these points of the course."""
        return self._behind[:, piece] + value(integral(self.rates.take(piece, axis=-1)), t)

    def slopes(self, piece: Ints, t: Floats) -> Floats:
        """The same four per unit of X; zero at a turn, where they have no value."""
        climb = value(derivative(self.X.take(piece, axis=-1)), t)
        return value(self.rates.take(piece, axis=-1), t) / np.where(climb == 0, np.inf, climb)
