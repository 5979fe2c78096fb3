"""Worksheets that release 1.1.0 printed keep opening. The texts were read from its pages."""

import numpy as np
import pytest
import shapely
import zxingcpp

import poeverlein as pv
from poeverlein.scans.marks import parse_legend
from support import ROOT, printed_curve

SOUTHERN = pv.Setup(5.25, 43_210.5, -41.5)


@pytest.mark.parametrize(
    ("text", "meaning", "enlargements"),
    [
        ("PV1 0 O 3.75 50000 65 0 10", ("O", pv.PAPER, 0, 10), ()),
        (
            "PV1 3 X 5.25 43210.5 -41.5 180 4 314 329 358 388 418",
            ("X", SOUTHERN, 180, 4),
            (1.0314, 1.0329, 1.0358, 1.0388, 1.0418),  # the first is 1 + 200 km / 6371 km
        ),
    ],
)
def test_a_mark_means_what_it_did_and_is_still_written_so(text, meaning, enlargements):
    _, corner, rest = text.split(" ", 2)
    legend = parse_legend(rest)
    assert (legend.mode, legend.setup, legend.azimuth_deg, legend.curves) == meaning
    assert legend.enlargements == pytest.approx(enlargements, abs=1e-12)
    printed = np.pad(np.kron(legend.modules(int(corner)), np.ones((4, 4), bool)), 16)
    assert zxingcpp.read_barcode(np.where(printed, 0, 255).astype(np.uint8)).text == text


def test_a_printed_page_gives_its_curves():
    """Page 1 of this, at 200 dpi in black and white:

    poeverlein worksheet --mode X --frequency-mhz 5.25 --field-nt 43210.5 --dip -41.5
        --azimuth 180 --earth-radius-km 6371 --curve-count 4
    """
    family = pv.read_sheet(ROOT / "data" / "worksheet_1.1.0.png").family()
    assert (family.mode, family.setup) == ("X", SOUTHERN)
    assert family.levels == pytest.approx([0, 0.0962, 0.289, 0.481, 0.673], abs=5e-4)  # its labels
    for X, curve in zip(family.levels, family.curves, strict=True):
        true = shapely.LinearRing(printed_curve("X", X, 720, SOUTHERN))
        assert curve.hausdorff_distance(true) < 0.0005
