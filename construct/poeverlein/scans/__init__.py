"""Scanned and photographed sheets: recovering curves, and laying ours over a figure.

`digitize.read_sheet` is the whole procedure. It opens a `picture`, places the diagram roughly by
its `marks` or by `locating` it, finds the `ink` there, fits an `outline` to each curve (`tracing`),
and straightens the `frame` on the outer circle and the `axes`. `levels` judges the X of each curve.
"""
