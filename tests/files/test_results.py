import json

import pytest

import poeverlein as pv
from poeverlein.files.disk import write_files
from poeverlein.files.results import to_csv, to_json

HALF = [[1, 0], [0.87, 0.5], [0.5, 0.87], [0, 1], [-0.5, 0.87], [-0.87, 0.5]]
RING = [*HALF, *([-x, -z] for x, z in HALF), [1, 0]]
VERSION_1 = {
    "type": "FeatureCollection",
    "format": "poeverlein-curves",
    "version": 1,
    "mode": "O",
    "setup": {"frequency_mhz": 5.0, "field_nt": 40000.0, "dip_deg": 30.0},
    "features": [
        {
            "type": "Feature",
            "properties": {"X": X},
            "geometry": {"type": "LineString", "coordinates": points},
        }
        for X, points in (
            (0.0, RING),
            (0.75, [[x / 2, z / 2] for x, z in RING]),
            (1.0, [[-0.2, 0.1], [0.2, -0.1]]),
        )
    ],
}


def test_version_1_of_the_curve_format_opens_whole(tmp_path):
    path = tmp_path / "family.geojson"
    path.write_text(json.dumps(VERSION_1), "utf-16")
    family = pv.read_curves(path)
    assert (family.levels, family.mode, family.setup) == ((0, 0.75, 1), "O", pv.Setup(5, 40000, 30))
    pv.write_curves(family, path)
    assert json.loads(path.read_text()) == VERSION_1


@pytest.mark.parametrize("mode", ["O", "X"])
def test_a_computed_family_survives_the_round_trip(mode, tmp_path):
    family = pv.draw_family(pv.PAPER, mode)
    pv.write_curves(family, tmp_path / "a")
    assert pv.read_curves(tmp_path / "a") == family


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{\n]", "line 2: not JSON"),
        ("[]", "no FeatureCollection"),
        (json.dumps(VERSION_1 | {"version": 2}), "version is 2"),
        (json.dumps(VERSION_1 | {"features": [{"geometry": None}]}), "feature 1"),
        (json.dumps(VERSION_1 | {"setup": {"dip_deg": 1}}), "setup needs"),
        (json.dumps(VERSION_1 | {"mode": "Q"}), "mode is 'Q'"),
    ],
)
def test_a_bad_family_is_refused(text, cause, tmp_path):
    (tmp_path / "a").write_text(text)
    with pytest.raises(pv.InputError, match=cause):
        pv.read_curves(tmp_path / "a")


def test_json_is_strict_and_csv_text_stays_text():
    assert json.loads(to_json(None, {"a": [float("nan")]})) == {
        "schema": 1,
        "setup": None,
        "a": [None],
    }
    assert (
        to_csv([{"text": "=1+1", "number": -2.0, "none": None}]) == "text,number,none\n'=1+1,-2,\n"
    )


def test_one_failing_file_leaves_the_others_as_they_were(tmp_path):
    (tmp_path / "old").write_text("kept")
    with pytest.raises(pv.InputError, match="cannot write"):
        write_files({tmp_path / "old": b"new", tmp_path / "old" / "below": b""})
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old", "kept")]
