"""The rules by which evidence becomes a verdict."""

import re
from dataclasses import replace

import pytest

import poeverlein as pv
import worlds
from poeverlein.paper.findings import findings
from poeverlein.paper.model import Model
from poeverlein.paper.neglects import neglects
from poeverlein.paper.statement import Evidence, Heading, Statement
from poeverlein.paper.statements import STATEMENTS
from poeverlein.paper.sweep import Trial, find_all
from poeverlein.paper.verdicts import DraftingSpread, examine, judge, run_check
from support import ROOT

GERMAN = ROOT.parent / "shared" / "paper" / "poeverlein-1948.txt"
BY_ID = {statement.id: statement for statement in STATEMENTS}
FIGURE = Statement("", Heading.DATA, 1, "", printed="17.3")
WORDS = Statement("", Heading.DATA, 1, "")


def test_the_tracer_has_a_vote_on_figures():
    statement = BY_ID["two-paths-x"]
    drawn, traced, swapped = (
        run_check(statement, witness, model)
        for witness, model in (
            ("construction", worlds.TRUE),
            ("numeric", Model(pv.PAPER, "numeric")),
            ("numeric", worlds.SWAPPED),
        )
    )
    agreed = examine(statement, {"construction": drawn, "numeric": traced})
    split = examine(statement, {"construction": drawn, "numeric": swapped})
    assert (agreed.verdict, split.verdict) == ("confirmed", "undecided")
    assert (split.constructed, split.numeric) == pytest.approx((267.86, 317.23), abs=0.01)
    assert "disagree" in split.note


@pytest.mark.parametrize(
    ("witness", "changes", "words"),
    [
        ("numeric", {"value": 1.02}, "on the figure"),
        ("numeric", {"trial": Trial("", True, "at 40°")}, "on where it holds"),
        ("numeric", {"trial": Trial("", False)}, "the numeric tracer says 'differs'"),
        ("full wave", {"trial": Trial("", False)}, "the full wave says 'differs'"),
        ("full wave", {"trial": Trial("", True)}, "the full wave says 'confirmed'"),
    ],
)
def test_a_verdict_needs_the_methods_to_agree(witness, changes, words):
    one = Evidence(1.0, "km", "", Trial("", True, "at 35°"))
    assert examine(WORDS, {"construction": one, witness: one}).verdict == "qualified"
    claim = examine(WORDS, {"construction": one, witness: replace(one, **changes)})
    assert claim.verdict == "undecided"
    assert words in claim.note


def test_a_method_that_fails_decides_nothing():
    class Lost(Model):
        def ray(self, *launch):
            raise pv.TracingError("it lost its way")

    statement = BY_ID["vertical-o-deflection"]
    drawn = run_check(statement, "construction", worlds.TRUE)
    lost = run_check(statement, "numeric", Lost(pv.PAPER))
    claim = examine(statement, {"construction": drawn, "numeric": lost})
    assert claim.verdict == "undecided"
    assert "The numeric tracer failed: it lost its way." in claim.note


@pytest.mark.parametrize(
    ("value", "inside", "rounding", "verdict"),
    [
        (17.34, None, None, "confirmed"),
        (17.36, None, None, "differs"),
        (17.36, True, None, "within drafting error"),
        (17.36, False, None, "differs"),
        (17.4, False, (17.34, 17.46), "within drafting error"),
        (17.4, False, (17.36, 17.44), "differs"),
    ],
)
def test_only_drawing_and_rounding_earn_an_allowance(value, inside, rounding, verdict):
    spread = None if inside is None else DraftingSpread(0, 0, 0, inside, ())
    assert judge(FIGURE, Evidence(value, "", "", Trial(""), None, rounding), spread) == verdict


@pytest.mark.parametrize(
    ("true_below", "holds", "exception"),
    [
        (90, True, ""),
        (25, True, "It fails in 2 of 5 cases: O at 30° and 60° southward."),
        (7, False, "It fails in 4 of 5 cases: O at 10°, 15°, 30° and 60° southward."),
        (0, False, ""),
    ],
)
def test_a_sweep_says_where_a_statement_stops(true_below, holds, exception):
    angles = find_all(lambda mode, angle, *_: angle, "O", (5, 10, 15, 30, 60), (180,))
    trial = angles.sweep(lambda angle: angle < true_below)
    assert trial == Trial("O at 5°, 10°, 15°, 30° and 60° southward", holds, exception)


def test_what_lies_beyond_his_ground_is_a_remark():
    """He has claimed the meridian only, and no ray from a round Earth meets his layer at 80°."""

    def is_true(mode, angle, azimuth, setup):
        return angle < 80 and azimuth == 0

    domain = find_all(is_true, "O", (10, 75, 80), (0,)) | find_all(is_true, "X", (10,), (90,))
    trial = domain.sweep(bool, claimed=lambda case: case.azimuth_deg == 0)
    assert (trial.holds, trial.exception) == (True, "")
    assert trial.remark.endswith("O at 80° northward; X at 10° in the west-east plane.")
    claim = examine(WORDS, {"formula": Evidence(None, "", "", trial)})
    assert (claim.verdict, claim.note) == ("confirmed", trial.remark)


@pytest.mark.parametrize(
    ("word", "stance", "verdict"),
    [
        ("muß", "asserts", "differs"),
        ("wohl", "surmises", "differs"),
        ("denkbar", "allows", "answered"),
    ],
)
def test_only_what_he_merely_allows_cannot_fail(word, stance, verdict):
    untrue = Evidence(None, "", "", Trial("", False))
    claim = examine(replace(WORDS, word=word), {"formula": untrue})
    assert (claim.stance, claim.stance_word, claim.verdict) == (stance, word, verdict)
    assert claim.surmised == (stance != "asserts")


def test_the_full_wave_may_add_a_remark():
    rays, wave = (Evidence(1.0, "", "", Trial("", True, remark=text)) for text in ("", "A beam."))
    claim = examine(WORDS, {"construction": rays, "numeric": rays, "full wave": wave})
    assert (claim.verdict, claim.remark) == ("confirmed", "A beam.")


@pytest.mark.skipif(not GERMAN.exists(), reason="the paper is not beside the checkout")
def test_each_stance_rests_on_a_word_of_his():
    text = GERMAN.read_text("utf-8")
    assert [
        s.id for s in STATEMENTS if not re.search(rf"\b{s.word or '-none-'}\b", text, re.I)
    ] == []


def test_the_findings_count_the_verdicts_and_quote_what_is_off():
    words, figure = replace(WORDS, text="So."), replace(FIGURE, text="It is 17.3°.")
    holds, fails = (Evidence(None, "", "Why.", Trial("", truth)) for truth in (True, False))
    off = Evidence(17.391, "deg", "", Trial(""))
    cases = (words, holds), (words, fails), (figure, off)
    assert findings([examine(statement, {"formula": found}) for statement, found in cases]) == [
        "We checked 3 statements. Of these, 1 holds as he states it and 2 do not hold.",
        "He writes: It is 17.3°. We find 17.39°, which differs.",
        "He asserts: So. That does not hold. Why.",
    ]


def test_a_sweep_over_nothing_confirms_nothing():
    assert not find_all(print, "O", ()).sweep(bool).holds


def test_what_the_neglects_cost():
    *_, o, x = neglects()
    assert (o.curved_range_km, x.curved_range_km) == pytest.approx((255.88, 257.06), abs=0.005)
    # The full wave returns 0.70197 at a tenth of these collisions.
    assert 10 ** (-o.uniform_loss_db / 100) == pytest.approx(0.70197, abs=2e-4)
    assert o.standard_loss_db < 0.01 < 1 < o.daytime_loss_db < x.daytime_loss_db


@pytest.mark.parametrize("changes", [{"earth_radius_km": 6371}, {"collisions": 10}])
def test_what_he_neglects_cannot_be_verified(changes):
    with pytest.raises(pv.InputError, match="flat Earth without collisions"):
        pv.verify(pv.Setup(**changes))
