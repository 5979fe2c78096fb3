"""A short cut to the results of the `fine` drawing, for many rays at once.

It is no drawing. Of each curve it computes four vertices, where a root finder shows that the line
will pass, and it takes the normal from the cubic through them. Shapely has no part in it, and it
leaves no path and no record. For the paper's procedure itself, read `drafting`.

    fan       `construct_fan`, in batches; a hand drawing has no short cut
    board     sets a fan up, on `ovals` or on `folded` curves, which find the turns
    panels    intervals of height, each passed by one ray; `tables` groups a table's rows
    pieces    the levels of a panel, what their pieces cover, and the check that halves it
    arcs      the four vertices, and the normal
    readout   adds the pieces up, and `sideways` their lateral steps on a sphere

A leg runs from one turn to the next. A passage is one time through a panel: the climb and the
descent are two, on the same curves.
"""
