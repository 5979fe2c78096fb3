"""Poeverlein's 1948 graphical construction of radio ray paths in the magnetised ionosphere.

Start with `construct`, which draws one ray, and `PAPER`, the `Setup` of the paper:

>>> import poeverlein as pv
>>> round(pv.construct(pv.PAPER, mode="O", incidence_deg=24.1).range_km, 2)
266.99

`steps` has the construction step by step, `integrate` is a numeric tracer to set beside it,
`verify` checks the paper's statements, and `figures` draws.

Only the names in the ``__all__`` of this package, of `steps` and of `figures` are public. They load
on first use, so that the command line can answer Ctrl-C from its first moment.
"""

import lazy_loader

__version__ = "1.2.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
