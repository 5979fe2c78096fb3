"""One layer, for the tests that write it into files of every kind."""

import warnings

import numpy as np
import pytest

import poeverlein as pv

H = np.arange(150.0, 451, 25)
DAY = pv.ChapmanLayer(7, 275, 45).density_at(H)
NIGHT = pv.ChapmanLayer(3, 350, 55).density_at(H)
MHZ = np.sqrt(DAY / pv.Setup(1).critical_density_m3)


def rows(form, values=DAY, heights=H):
    """A line for each height `h`, with its value `n` and its index `i`."""
    pairs = enumerate(zip(heights, values, strict=True))
    return "".join(form.format(i=i, h=h, n=n) + "\n" for i, (h, n) in pairs)


def read(folder, content, **options):
    """The file's reading, and its warnings as one text."""
    path = folder / "profile"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", pv.PoeverleinWarning)
        found = pv.read_profile(path, **options)
    return found, "\n".join(str(warning.message) for warning in caught)


def assert_layer(found, densities=DAY, heights=H):
    """To the six digits that the files are written with."""
    assert found.profile.height_km == pytest.approx(heights, rel=1e-6)
    assert found.profile.density_m3 == pytest.approx(densities, rel=1e-5)
