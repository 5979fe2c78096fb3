"""Step 6: where the ray turns horizontally, replace the last straight piece by a parabola.

A horizontal piece would have no definite length. On a parabola the distance from the apex is
proportional to u = √depth, so one direction, measured a little below the apex, fixes its width.
A ray that reverses at a cusp keeps its straight piece, but is slowed and damped by the same law.

In `1948` the parabola is 2/√3 times as wide as a straight piece would be. In `fine` it is just as
wide, because the levels lie evenly in u and the top piece's thickness allows for that already.
"""

from dataclasses import replace

import numpy as np

from poeverlein.drafting.polygon import Distances, Pieces
from poeverlein.drafting.sheet import Lines


def patch_parabolas(pieces: Pieces, lines: Lines) -> Pieces:
    """Give the piece on either side of each turn the half-width of the parabola."""
    panels = pieces.panels
    stretch = np.where(panels.at_turn, pieces.levels.parabola_stretch, 1)
    widen = np.where(panels.horizontal, stretch, 1)
    steps = pieces.steps_km.copy()
    straight = Distances(*steps[:, 0])
    steps[:, 0] = Distances(
        range=widen * straight.range,
        lateral=widen * straight.lateral,
        group_path=stretch * straight.group_path,
        phase_path=straight.phase_path + (widen - 1) * straight.range * lines.distance[panels.ray],
        absorption=stretch * straight.absorption,
    )
    return replace(pieces, steps_km=steps)
