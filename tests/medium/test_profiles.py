import dataclasses
import pickle

import numpy as np
import pytest

import poeverlein as pv
from poeverlein.medium.strata import Strata
from support import CRITICAL_M3


def test_the_paper_layer_keeps_its_densities_at_another_frequency():
    assert pv.PAPER.X([100, 200, 225, 250]) == pytest.approx([0, 0, 0.5, 1])
    assert pv.Setup(7.5).X(250) == pytest.approx(0.25)


def test_a_table_is_linear_between_rows_and_empty_outside():
    table = pv.TabulatedProfile([300, 200, 100], [4e10, 2e10, 1e10])
    assert table.density_at([99, 100, 150, 300, 301]) == pytest.approx([0, 1e10, 1.5e10, 4e10, 0])


def test_two_rows_at_one_height_make_a_step():
    table = pv.TabulatedProfile([100, 150, 150, 200], [0, 1e10, 3e10, 3e10])
    assert table.density_at([149.999, 150.001]) == pytest.approx([1e10, 3e10], rel=1e-4)


def test_a_table_copies_its_arrays():
    heights = np.array([100.0, 200.0])
    table = pv.TabulatedProfile(heights, [0, 1e11])
    heights[1] = 900
    assert table.peak_height_km == 200


def test_a_sum_is_cut_at_its_peaks_and_its_valley():
    layers = pv.ChapmanLayer(3, 110, 10) + pv.ChapmanLayer(5, 300, 50)
    strata = Strata.of(pv.Setup(profile=layers))
    for low, high in zip(strata.height_km[:-1], strata.height_km[1:], strict=True):
        change = np.diff(layers.density_at(np.linspace(low, high, 50)))
        assert (change >= -1e-3).all() or (change <= 1e-3).all()


def test_set_ups_and_results_are_frozen_and_picklable():
    setup = pv.Setup(profile=pv.TabulatedProfile([200, 300], [0, 2 * CRITICAL_M3]))
    assert pickle.loads(pickle.dumps(setup)) == setup
    ray = pickle.loads(pickle.dumps(pv.construct(setup, "O", 20)))
    fan = pickle.loads(pickle.dumps(pv.construct_fan(setup, "O", [10, 20])))
    assert fan[1].range_km == ray.range_km == pytest.approx(222.26528, abs=0.01)
    with pytest.raises(dataclasses.FrozenInstanceError):
        ray.range_km = 0
    for array in ray.path.range_km, ray.construction.normals, fan.range_km:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: pv.Setup(frequency_mhz=0), "frequency_mhz is 0"),
        (lambda: pv.Setup(dip_deg=120), "dip_deg is 120"),
        (lambda: pv.Setup(field_nt=float("nan")), "field_nt is nan"),
        (lambda: pv.Setup(field_nt="strong"), "give a number"),
        (lambda: pv.Setup(profile=[1, 2]), "TabulatedProfile"),
        (lambda: pv.LinearLayer(3, 100, 200), "above the base"),
        (lambda: pv.ParabolicLayer(3, 100, 200), "half_thickness_km is 200"),
        (lambda: pv.TabulatedProfile([1, 2], [1, 2, 3]), "2 heights but 3"),
        (lambda: pv.TabulatedProfile([1, 2], [1, -2]), r"density_m3\[1\] is -2"),
        (lambda: pv.TabulatedProfile([5, 5], [1, 2]), "two heights"),
        (lambda: pv.construct(pv.PAPER, "Z", 1), "mode is 'Z'"),
        (lambda: pv.construct(pv.PAPER, "O", 90), "incidence is 90"),
        (lambda: pv.construct(pv.PAPER, "O", [1, 2]), "construct_fan"),
        (lambda: pv.construct(pv.PAPER, "O", 1, drawing="1949"), "drawing is '1949'"),
        (lambda: pv.construct_fan(pv.PAPER, "O", [1, np.nan]), "incidence is nan"),
        (lambda: pv.construct_fan(pv.PAPER, "O", []), "1 to 1000000"),
        (lambda: pv.integrate(pv.PAPER, "O", -1), "incidence is -1"),
        (lambda: pv.integrate(pv.Setup(pv.PAPER.gyrofrequency_mhz), "X", 1), "gyrofrequency"),
        (lambda: pv.construct(pv.Setup(pv.PAPER.gyrofrequency_mhz), "X", 1), "gyrofrequency"),
    ],
)
def test_bad_input_is_refused_with_its_cause(make, cause):
    with pytest.raises(pv.InputError, match=cause):
        make()


def test_densities_that_look_like_cm3_get_a_warning():
    with pytest.warns(pv.PoeverleinWarning, match="cm-3"):
        pv.TabulatedProfile([200, 300], [0, 3e5])


def test_layers_can_be_summed():
    layers = pv.ChapmanLayer(3, 110, 10), pv.LinearLayer()
    assert sum(layers) == layers[0] + layers[1]


def test_an_escaping_ray_ends_twelve_scale_heights_above_a_chapman_peak():
    ray = pv.construct(pv.Setup(10, profile=pv.ChapmanLayer(4, 300, 50)), "O", 0)
    assert (ray.outcome, ray.path.height_km[-1]) == ("escaped", 900)
