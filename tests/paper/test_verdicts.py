"""The checks can fail: with the wrong physics, the right verdicts turn."""

import pytest

import poeverlein as pv
from poeverlein.paper.evidence import CHECKS, Bench, Evidence
from poeverlein.paper.printed import STATEMENTS, Statement
from poeverlein.paper.verdicts import DraftingSpread, judge


class Swapped(Bench):
    def ray(self, mode, *launch):
        return super().ray("X" if mode == "O" else "O", *launch)


def verdicts(bench, names):
    chosen = (statement for statement in STATEMENTS if statement.id in names)
    return {s.id: judge(s, CHECKS[s.id][0](bench), None) for s in chosen}


@pytest.mark.parametrize(
    ("bench", "turning", "standing"),
    [
        pytest.param(
            Bench(pv.Setup(dip_deg=55), "construction"),
            ["cusp-limit", "cusp-limit-long-waves", "window-apex", "two-paths-x"],
            ["cusp-height", "gyro-wavelength"],
            id="wrong dip",
        ),
        pytest.param(
            Bench(pv.Setup(dip_deg=-65), "construction"),
            ["vertical-x-deflection", "polarisation-entry-exit", "window-absorbed", "window-apex"],
            ["cusp-limit", "paths-reversible"],
            id="flipped field",
        ),
        pytest.param(
            Bench(pv.Setup(field_nt=45e3), "construction"),
            ["gyro-wavelength", "cusp-limit"],
            ["frequency"],
            id="wrong field",
        ),
        pytest.param(
            Swapped(pv.PAPER, "construction"),
            [
                "cusp-height",
                "o-vertical-height",
                "x-below-field-free",
                "vertical-x-deflection",
                "two-paths-x",
            ],
            ["west-east-returns"],
            id="swapped modes",
        ),
    ],
)
def test_the_right_claims_turn(bench, turning, standing):
    right = verdicts(Bench(pv.PAPER, "construction"), turning + standing)
    assert right == dict.fromkeys(turning + standing, "confirmed")
    assert verdicts(bench, turning + standing) == right | dict.fromkeys(turning, "differs")


def test_every_statement_has_its_check():
    assert sorted(statement.id for statement in STATEMENTS) == sorted(CHECKS)


@pytest.mark.parametrize(
    ("drawn", "value", "inside", "verdict"),
    [
        (False, 17.34, False, "confirmed"),
        (False, 17.36, True, "differs"),
        (True, 17.36, True, "within drafting error"),
        (True, 17.36, False, "differs"),
    ],
)
def test_only_drawn_figures_get_an_allowance(drawn, value, inside, verdict):
    spread = DraftingSpread(0, 0, 0, inside, ())
    assert judge(Statement("", "", "", "17.3", drawn), Evidence(value, "", ""), spread) == verdict
