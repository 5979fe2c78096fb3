"""The steps of the paper's section B, a file each. Start reading at `procedure`.

    levels → curves → crossings → normals → polygon → parabola → smooth

`turn` finds how high the levels have to go. `fine` and `hand` are the two choices of levels. The
curves are drawn on a `sheet`; that of Fig. 1 is in `ovals`. Cases beyond it are in `special`, and
the bookkeeping for results is in `results`.

The words, for the paper's O ray at 24.1° in the `1948` drawing:

    leg       from one turn to the next: the climb from 0 to 244.9 km, and the descent
    span      the part of a leg in the plasma: 200 to 244.9 km
    panel     a part of a span that gets its own levels: here one layer, such as 205 to 210 km
    level     a height with its X, for which a curve is drawn: 207.5 km, X = 0.15
    passage   one time through a panel. The climb and the descent are two, on the same curves.
    rank      which of a curve's crossings a passage takes, from the top: 0 to climb, 1 to descend
    piece     one straight side of the polygon
"""
