"""Every check can fail: in a world where its statement is false, its verdict turns."""

import pytest

import poeverlein as pv
import worlds as w
from poeverlein.paper.model import Model
from poeverlein.paper.statements import STATEMENTS, assumptions
from poeverlein.paper.verdicts import judge, run_check

FALSE_IN = {
    "double-refraction": w.NO_FIELD,
    "vertical-deflected": w.NO_FIELD,
    "index-formula": w.SWAPPED,
    "o-transverse-index": w.SWAPPED,
    "o-nearer-field-free": w.SWAPPED,
    "o-vertical-height": w.SWAPPED,
    "polarisation-formulas": w.STRONGER_IN_THE_FORMULA,
    "polarisation-reciprocal": w.WRONG_DENSITY_IN_X,
    "ray-leaves-wave-normal": w.NO_FIELD,
    "normal-is-poynting": w.WIND,
    "polygon-approximates": w.LONGER,
    "meridian-stays-in-plane": w.ALWAYS_TOWARD_60,
    "touching-turn-horizontal": w.ENERGY_TILTED,
    "curve-collapses": w.NO_FIELD,
    "gyro-wavelength": Model(pv.Setup(field_nt=45e3)),
    "scaling": w.ONE_WAVELENGTH,
    "field-free-parabola": w.FIELD_NEVER_OFF,
    "vertical-retrace": w.WIND,
    "vertical-delay": w.SLOW,
    "vertical-o-deflection": w.NO_FIELD,
    "vertical-x-deflection": w.SWAPPED,
    "deflection-near-peak": w.ONE_WAVELENGTH,
    "cusp-reversal": w.SWAPPED,
    "paths-reversible": w.ALWAYS_NORTH,
    "cusp-limit": w.WRONG_DIP,
    "cusp-height": w.UNEVEN_GROUND,
    "apex-falls": w.ALWAYS_AT_20,
    "asymmetry-falls": w.NO_FIELD,
    "cusp-meridian-only": w.ALWAYS_NORTH,
    "o-above-field-free": w.SWAPPED,
    "x-never-cusp": w.ALWAYS_UP,
    "x-below-field-free": w.SWAPPED,
    "x-apex-falls": w.ALWAYS_AT_20,
    "dead-zone-line": w.SWAPPED,
    "west-east-returns": w.ALWAYS_TOWARD_60,
    "other-planes-deviate": w.ALWAYS_NORTH,
    "asymmetry-meridian": w.ALWAYS_NORTH,
    "cusp-limit-grows": w.ONE_WAVELENGTH,
    "cusp-limit-gyro": w.ONE_WAVELENGTH,
    "cusp-limit-long-waves": w.ONE_WAVELENGTH,
    "field-over-frequency": w.ONE_WAVELENGTH,
    "asymmetry-wavelength": w.ONE_WAVELENGTH,
    "long-waves-shallower": w.ONE_WAVELENGTH,
    "x-near-gyro": w.ONE_WAVELENGTH,
    "x-above-gyro": w.ONE_WAVELENGTH,
    "x-above-gyro-absorbed": w.NOTHING_ABSORBED,
    "two-paths": w.LONGER_O,
    "two-paths-x": w.LONGER_X,
    "two-paths-meet": w.LONGER_X,
    "continuity-conditions": w.LOSSY,
    "window-apex": w.NO_WINDOW,
    "window-absorbed": (w.NO_WINDOW, w.NOTHING_ABSORBED),
    "window-north-absorbed": (w.NO_WINDOW, w.NOTHING_ABSORBED),
    "window-escapes-alone": (w.NO_WINDOW, w.OPAQUE),
    "window-partial": (w.MISPLACED_WINDOW, w.NOTHING_ABSORBED),
    "polarisation-entry-exit": w.MIRRORED,
    "polarisation-linear": w.CHANGES_AT_THE_APEX,
    "polarisation-along-field": w.ALWAYS_RIGHT,
    "polarisation-major-axis": w.ELECTRIC_TURNED,
    "polarisation-flat-rays": w.CHANGES_AT_THE_APEX,
    "polarisation-linear-arrival": w.ALWAYS_CIRCULAR,
    "polarisation-right-far-south": w.ALWAYS_RIGHT,
    "x-more-absorbed": w.NOTHING_ABSORBED,
    "reciprocity-composition": (w.FORGETS_ITS_BEARING, w.RECIPROCAL),
    "longitudinal-field": w.NO_LONGITUDINAL_FIELD,
    "rapid-change-at-cusps": w.RIPPLED,
    "window-north": w.NOTHING_ABSORBED,
    "polarisation-reverses-once": w.ALWAYS_RIGHT,
    "rapid-change-near-turn": w.RIPPLED,
    "reciprocity-fails": w.NO_FIELD,
    "polarisation-reversed": w.ALWAYS_RIGHT,
    "reciprocity": w.FORGETS_ITS_BEARING,
    "reciprocity-per-mode": (w.SLOW, w.NORTH_IS_FAVOURED),
    "oddities-need-field": w.FIELD_NEVER_OFF,
    "experiment-observable": w.NO_FIELD,
}
"""Two worlds are for the rays' or the formula's check, and for the full wave's."""

TRUE_IN = {
    "reciprocity-window": w.SOUTH_IS_SWALLOWED,
    "cusp-splits": w.LOSSY,
}
"""These are false in our own world."""

BY_ID = {statement.id: statement for statement in STATEMENTS}
STEEP_FIELD = Model(pv.Setup(dip_deg=89))


def verdict(name, witness, model):
    """A drawn figure's allowance is 2% and 0.8 more, in place of the slow simulation."""
    statement = BY_ID[name]
    found = run_check(statement, witness, model)
    plain = judge(statement, found, None)
    near = found.by_hand and abs(found.value - statement.value) < 0.02 * statement.value + 0.8
    return "within drafting error" if plain == "differs" and near else plain


def checks(table):
    for name, worlds in table.items():
        witnesses = [witness for witness in BY_ID[name].checks if witness != "numeric"]
        pair = worlds if isinstance(worlds, tuple) else [worlds] * len(witnesses)
        for witness, world in zip(witnesses, pair, strict=True):
            yield pytest.param(name, witness, world, id=f"{name} by {witness}")


def test_no_statement_is_left_out():
    assert sorted([*FALSE_IN, *TRUE_IN, "frequency"]) == sorted(BY_ID)


@pytest.mark.parametrize(("name", "witness", "world"), list(checks(FALSE_IN)))
def test_it_turns_where_the_statement_is_false(name, witness, world):
    assert verdict(name, witness, w.TRUE) in ("confirmed", "qualified", "within drafting error")
    assert verdict(name, witness, world) == "differs"


@pytest.mark.parametrize(("name", "witness", "world"), list(checks(TRUE_IN)))
def test_it_turns_where_the_statement_is_true(name, witness, world):
    ours = "answered" if BY_ID[name].stance == "allows" else "differs"
    assert [verdict(name, witness, model) for model in (w.TRUE, world)] == [ours, "confirmed"]


@pytest.mark.parametrize(
    ("name", "witness", "world"),
    [
        ("window-north", "full wave", w.NORTH_IS_FAVOURED),
        ("experiment-observable", "construction", w.SLOW),
    ],
)
def test_an_exception_goes_where_it_is_untrue(name, witness, world):
    assert [verdict(name, witness, one) for one in (w.TRUE, world)] == ["qualified", "confirmed"]


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("cusp-reversal", STEEP_FIELD),
        ("longitudinal-field", STEEP_FIELD),
        ("normal-is-poynting", w.TRUE),
        ("rapid-change-at-cusps", w.TRUE),
    ],
)
def test_it_does_not_matter_where_a_paths_points_lie(name, model):
    full, thinned = (run_check(BY_ID[name], "construction", m) for m in (model, w.Thinned(model)))
    assert thinned.trial == full.trial
    assert thinned.value == pytest.approx(full.value, abs=0.02)


def test_the_rays_are_wrong_if_all_the_power_returns_in_the_other_mode():
    assert verdict("continuity-conditions", "full wave", w.SWAPPED) == "differs"


def test_a_full_wave_that_breaks_buddens_theorem_decides_nothing():
    assert verdict("reciprocity-composition", "full wave", w.MIXES_ONE_WAY) == "undecided"


def test_the_frequency_turns_with_the_speed_of_light(monkeypatch):
    assert verdict("frequency", "formula", w.TRUE) == "confirmed"
    monkeypatch.setattr(assumptions, "LIGHT_M_MHZ", 298.0)
    assert verdict("frequency", "formula", w.TRUE) == "differs"
