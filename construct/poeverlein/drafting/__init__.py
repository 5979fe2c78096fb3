"""The steps of the paper's section B, a file each. Start reading at `procedure`.

    levels → curves → crossings → normals → polygon → parabola → smooth

`turn` finds how high the levels have to go. `fine` and `hand` are the two choices of levels.
Cases beyond the paper's Fig. 1 are in `special`, and the bookkeeping for results in `results`.
"""
