"""Cutting a table, what `profile` notes of its edges, and likely slips in options."""

import pytest

import poeverlein as pv
from layer_files import DAY, H, assert_layer, read, rows

HEAD, LAYER = "h_km,ne_m3\n", rows("{h},{n}")
NOISY = HEAD + "35,3e10\n50,2e10\n" + LAYER + "900,5e13\n1000,4e16\n"


def test_a_cut_keeps_the_rows_between_its_ends(tmp_path):
    found, said = read(tmp_path, NOISY, heights_km=(150, 890))
    assert_layer(found)
    assert said == ""
    assert_layer(read(tmp_path, HEAD + LAYER, heights_km=(None, 260))[0], DAY[:5], H[:5])
    assert_layer(read(tmp_path, HEAD + LAYER, heights_km=(260, None))[0], DAY[5:], H[5:])


def test_noise_at_the_top_is_pointed_out(tmp_path):
    with pytest.raises(pv.InputError, match="noise at 1000 km with --heights"):
        read(tmp_path, NOISY)
    assert "largest density is at 900 km" in read(tmp_path, NOISY, heights_km=(0, 950))[1]


@pytest.mark.parametrize("heights", [(300, 200), (500, 600), (90,), 90, "90:", (float("nan"), 1)])
def test_a_cut_that_makes_no_sense_is_refused(tmp_path, heights):
    with pytest.raises(pv.InputError, match="height"):
        read(tmp_path, HEAD + LAYER, heights_km=heights)


def test_the_option_frees_a_low_ray_from_the_noise(cli, tmp_path):
    (tmp_path / "a.csv").write_text(NOISY)
    line = "trace --profile a.csv --frequency-mhz 7 --elevation 10 --mode O --format json"
    assert cli(line, "--heights", ":600").json["rays"][0]["apex_height_km"] == pytest.approx(35)
    assert cli(line, "--heights", "90:600").json["rays"][0]["apex_height_km"] > 150
    assert "LOW:HIGH" in cli(line, "--heights", "90-600").err
    assert "add --profile" in cli("trace --heights 90:").err


@pytest.mark.parametrize(
    ("table", "remark"),
    [
        ("0,5e10\n" + LAYER, "at the ground"),
        ("36,2e10\n" + LAYER, "at 36 km, lower than any ionosphere"),
        (rows("{h},{n}", DAY[4:], H[4:]), "begins at 250 km"),
        (rows("{h},{n}", DAY[:4], H[:4]), "ends at 225 km"),
        ("0,1e-5\n" + LAYER, None),
    ],
)
def test_profile_notes_a_suspicious_edge(cli, tmp_path, table, remark):
    (tmp_path / "a.csv").write_text(HEAD + table)
    said = cli("profile a.csv").err.splitlines()
    assert [remark in line for line in said] == [True] * bool(remark)


@pytest.mark.parametrize(("option", "angles"), [("incidence", [24, 1]), ("elevation", [66, 89])])
def test_a_decimal_comma_in_an_angle_gets_a_note(cli, option, angles):
    result = cli(f"trace --mode X --{option} 24,1 --format json")
    assert [ray["incidence_deg"] for ray in result.json["rays"]] == angles
    assert "for one, write 24.1" in result.err
    assert cli(f"trace --mode X --{option} 40,50").err == ""


def test_a_field_in_microtesla_gets_a_note(cli):
    result = cli("trace --mode X --field-nt 50 --format json")
    assert result.json["setup"]["field_nt"] == 50
    assert "--field-nt 50000" in result.err
