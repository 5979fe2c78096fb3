import json
import math

import pytest
import shapely

import poeverlein as pv
from poeverlein.files.geojson import to_geojson
from poeverlein.files.json_and_csv import to_csv, to_json
from poeverlein.files.saving import write_files
from support import ROOT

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


def test_a_curve_file_of_release_1_0_0_opens_whole(cli):
    path = ROOT / "data" / "curves_1.0.0.geojson"
    family, stored = pv.read_curves(path), json.loads(path.read_text())["features"]
    assert (family.mode, family.setup) == ("X", pv.Setup(5, 50_000, 40))
    assert family.levels == (0, 0.2, 0.4, 0.6)
    for curve, feature in zip(family.curves, stored, strict=True):
        assert set(curve.coords) == set(map(tuple, feature["geometry"]["coordinates"]))
    (ray,) = cli("trace --incidence 30 --format json --curves", path).json["rays"]
    assert (ray["mode"], ray["range_km"]) == ("X", pytest.approx(346.505, abs=0.2))  # on 4 curves


def test_version_1_of_the_curve_format_opens_whole(tmp_path):
    path = tmp_path / "family.geojson"
    path.write_text(json.dumps(VERSION_1), "utf-16")
    family = pv.read_curves(path)
    assert (family.levels, family.mode, family.setup) == ((0, 0.75, 1), "O", pv.Setup(5, 40000, 30))
    pv.write_curves(family, path)
    written = json.loads(path.read_text())
    for feature in written["features"]:
        repeated = {key: feature["properties"].pop(key) for key in ("mode", *VERSION_1["setup"])}
        assert repeated == {"mode": "O", **VERSION_1["setup"]}
    assert written == VERSION_1


def saved(tmp_path, features):
    """As GDAL or QGIS would save them: the features, and no member that they do not know."""
    path = tmp_path / "saved.geojson"
    path.write_text(
        json.dumps({"type": "FeatureCollection", "name": "saved", "features": features})
    )
    return path


@pytest.mark.parametrize("letters", [20, 10], ids=["GeoJSON", "shapefile"])
def test_mode_and_set_up_survive_a_gis(tmp_path, letters):
    family = pv.draw_family(pv.Setup(2.5, 4e4, 30), "X")
    features = json.loads(to_geojson(family))["features"]
    for feature in features:
        feature["properties"] = {k[:letters]: v for k, v in feature["properties"].items()}
    assert pv.read_curves(saved(tmp_path, features)) == family
    features[3]["properties"]["dip_deg"] = 65
    with pytest.raises(pv.InputError, match=r"gives dip_deg as 30\.0 and as 65"):
        pv.read_curves(saved(tmp_path, features))


def test_what_is_assumed_of_bare_curves_is_said(cli, tmp_path):
    path = saved(tmp_path, VERSION_1["features"])
    notes = cli("trace --incidence 40 --curves", path).err
    assert "taking them as O" in notes
    assert "assuming 3.75 MHz (--frequency-mhz), 50000 nT (--field-nt), a dip of 65" in notes
    told = "trace --incidence 40 --mode O --frequency-mhz 5 --field-nt 4e4 --dip 30 --curves"
    assert "note:" not in cli(told, path).err


@pytest.mark.parametrize(
    ("kind", "recast"),
    [
        ("LineString", lambda points: [[*point, 0.0] for point in points]),
        ("MultiLineString", lambda points: [points]),
        ("MultiLineString", lambda points: [points[:5], points[:3:-1]]),
        ("MultiPolygon", lambda points: [[[[*point, 7.0] for point in points]]]),
    ],
)
def test_other_geometries_give_the_same_family(tmp_path, kind, recast):
    plain = pv.read_curves(saved(tmp_path, VERSION_1["features"]))
    features = json.loads(json.dumps(VERSION_1["features"]))
    for feature in features[:2]:
        points = feature["geometry"]["coordinates"]
        feature["geometry"] = {"type": kind, "coordinates": recast(points)}
    assert pv.read_curves(saved(tmp_path, features)) == plain


def test_parts_that_do_not_join_are_refused(tmp_path):
    apart = {"type": "MultiLineString", "coordinates": [RING[:5], RING[6:9]]}
    with pytest.raises(pv.InputError, match="feature 1 is in 2 parts"):
        pv.read_curves(saved(tmp_path, [{"properties": {"X": 0}, "geometry": apart}]))


def test_rings_are_written_counterclockwise():
    *rings, _ = json.loads(to_geojson(pv.draw_family(pv.PAPER, "O")))["features"]
    assert all(shapely.LinearRing(ring["geometry"]["coordinates"]).is_ccw for ring in rings)


@pytest.mark.parametrize("records", [[], [{"a": 1.5, "b": 'x, "y"'}, {"a": math.inf, "b": None}]])
def test_streamed_json_is_the_same_text(records):
    content = {"before": {"k": [1, 2]}, "rows": records, "after": 1}
    assert to_json(pv.PAPER, content | {"rows": iter(records)}) == to_json(pv.PAPER, content)
    assert to_json(None, content) == json.dumps(json.loads(to_json(None, content)), indent=1) + "\n"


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
