"""The right column in the right unit, within any listing; or a refusal whose advice works."""

import math
import re

import numpy as np
import pytest

import poeverlein as pv
from layer_files import DAY, MHZ, H, assert_layer, read, rows

RAD = MHZ * 2e6 * math.pi
FIXED = "{h:7.1f} {n:.6e}"
TABLE = "h_km ne_m3 Te\n" + rows(FIXED + " 900")
STATED = {
    "GHz": "h (km),plasma frequency (GHz)\n" + rows("{h},{n}", MHZ / 1000),
    "rad/s": "h (km),plasma frequency (rad/s)\n" + rows("{h},{n}", RAD),
    "rad s-1, scaled": "h (km),wp [10^6 rad s^-1]\n" + rows("{h},{n}", RAD / 1e6),
    "omega per second": "h (km),ω_p (1/s)\n" + rows("{h},{n}", RAD),
    "log10": "h (km),log10 Ne (m-3)\n" + rows("{h},{n}", np.log10(DAY)),
    "log10 in brackets": "alt_km,log10(Ne/cm^3)\n" + rows("{h},{n}", np.log10(DAY / 1e6)),
    "log in one word": "alt_km,logNe_cm3\n" + rows("{h},{n}", np.log10(DAY / 1e6)),
    "ln": "h (km),ln(Ne) [m-3]\n" + rows("{h},{n}", np.log(DAY)),
    "Madrigal's NEL": "GDALT NEL DNEL\n" + rows("{h} {n} 9.0", np.log10(DAY)),
    "a Nel that is no logarithm": "h (km),Nel (m-3)\n" + rows("{h},{n}"),
    "deg N": "height lat lon density\nkm deg N deg E m^-3\n" + rows("{h} 45.0 7.0 {n}"),
    "degrees_north": "alt,lat,Ne,flag\nkm,degrees_north,m-3,none\n" + rows("{h},45,{n},0"),
    "units in brackets below": "alt Te Ne\n[km] [K] [m-3]\n" + rows("{h} 900 {n}"),
    "units in cells": "height,fp\n" + rows("{h} km,{n} MHz", MHZ),
    "units in spaced cells": "height density\n" + rows("{h} km {n} m-3"),
    "units in cells, no header": rows("{h}km;{n}MHz", MHZ),
    "peaks beside the profile": "hmF2 (km),foF2 (MHz),h (km),fp (MHz)\n"
    + rows("275,7,{h},{n}", MHZ),
    "virtual heights beside": "h' (km),h (km),fN (MHz)\n" + rows("999,{h},{n}", MHZ),
    "a mass density beside": "h (km),density (kg/m3),N (m-3)\n" + rows("{h},1e-9,{n}"),
    "errors beside": "h_km,dNe,N (m-3)\n" + rows("{h},1e9,{n}"),
    "a speed beside": "v (m/s),level (km),Ne (m-3)\n" + rows("30,{h},{n}"),
    "a scale in a comment": "# densities in 10^3 cm-3\nh_km Ne\n" + rows("{h} {n}", DAY / 1e9),
    "a scale in the name": "h_km,ne_1e11_m3\n" + rows("{h},{n}", DAY / 1e11),
    "logarithms in a comment": "# units: log10 cm-3\nh_km Ne\n"
    + rows("{h} {n}", np.log10(DAY / 1e6)),
    "a log that is a logbook": "h_km,Ne from log 3 (m-3)\n" + rows("{h},{n}"),
    "rows with names of several words": "height (km)"
    + rows(" {h}").replace("\n", "")
    + "\nNe (m-3)"
    + rows(" {n}").replace("\n", ""),
    "a table after a blank": TABLE + "\n" + rows("{h} 1.0 2.0 3.0"),
    "a count above": "13\n" + TABLE,
    "a count below the header": TABLE.replace("Te\n", "Te\n13\n"),
    "a table before": "lat lon\n10.0 20.0\n11.0 21.0\n\n" + TABLE,
    "a table after": TABLE + "h_km red green\n" + rows("{h} 1.0 2.0"),
    "a table after a comment": TABLE + "\n# h_km red green\n" + rows("{h} 1.0 2.0"),
    "a table of peaks before": "hour foF2(MHz) hmF2(km)\n" + rows("{i} 5.0 {h}") + TABLE,
    "a page break": TABLE.replace("  300.0", "\f\nh_km ne_m3 Te\n  300.0"),
    "more flags in one row": TABLE.replace(" 900\n", " 900 F 7.0 275.0\n", 1),
    "a last column left out": TABLE.replace(" 900\n", "\n", 2),
    "an index from pandas": "h_km ne_m3\n" + rows("{i} {h} {n}"),
    "unnamed numbers at the end": "h_km ne_m3\n" + rows("{h} {n} 0 1"),
}


@pytest.mark.parametrize("form", STATED)
def test_what_a_file_states_needs_no_options(tmp_path, form):
    found, said = read(tmp_path, STATED[form])
    assert_layer(found)
    assert said == ""


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        (TABLE + "Content (TECU)\n 7.9\n", "below the table, from line 15"),
        ("h_km,ne_m3,Te\n" + rows("{h},{n},900") + "13,7.9\n", "line 15 has 2 columns"),
        (TABLE.replace("Te\n", "Te\nabout 125.0 1.0e+08 900\n"), "line 2, whose 'about'"),
        (TABLE + " 7.9\n", "line 15 has 1 columns"),
        (TABLE + "foF2 hmF2 TEC\n 7.0 275.0 9\n", "below the table, from line 15"),
        (TABLE.replace("  300.0", "gain changed\n  300.0"), "passed over line 8"),
        (TABLE.replace("  300.0", "2021 6 1 12 0\n  300.0"), "line 8 has 5 columns"),
        ("h_km ne_m3 dne\n" + rows(FIXED + " 1.0e+09") + "475.0 1.0e+09\n", "line 15 has 2"),
        ("h (km),Ion density (m-3)\n" + rows("{h},{n}"), "taking column 2"),
        ("range (km),Ne (m-3)\n" + rows("{h},{n}"), "vertical beam"),
    ],
)
def test_what_is_passed_over_or_assumed_is_said(tmp_path, text, remark):
    found, said = read(tmp_path, text)
    assert_layer(found)
    assert remark in said


@pytest.mark.parametrize(
    "text",
    [
        "h (km),omega_p\n" + rows("{h},{n}", RAD),
        "h (km),Ne (m-3)\n" + rows("{h},{n}", np.log10(DAY)),
        "h,Ne (cm-3)\n" + rows("{h},{n}", DAY / 1e6),
        "h,fp\n" + rows("{h},{n}", MHZ),
        "h,log Ne\n" + rows("{h},{n}", np.log10(DAY)),
        "Z Tn Ne(in) Ne(out)\n" + rows("{h} 900 1e9 {n}") + "Z 3371 4278\n" + rows("{h} 1 2"),
    ],
)
def test_the_advice_of_a_refusal_works(cli, tmp_path, text):
    (tmp_path / "a").write_text(text)
    advice = {}
    for _ in range(4):
        result = cli("profile a --format json", *(f"{k}={v}" for k, v in advice.items()))
        if result.status:
            option, value = re.search(
                r"(--units|--columns) ([a-zM\d][\w/,-]*)", result.err
            ).groups()
            advice[option] = f"{advice[option]},{value}" if option in advice else value
    assert advice
    assert result.json["setup"]["profile"]["density_m3"] == pytest.approx(DAY)


WANDERING = [300, 340, 250, 330, 270, 350, 260, 310, 240, 320, 280, 345, 255]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,hmF2,foF2\n" + rows("{i}:00,{h},{n}", MHZ), "3 'foF2'.*series of peaks"),
        (
            "t,peak height (km),critical frequency (MHz)\n" + rows("{i},{h},{n}", MHZ),
            "series of peaks",
        ),
        (
            "time,h (km),fp (MHz)\n" + rows("{i}:00,{h},{n}", MHZ, WANDERING),
            "series of single points",
        ),
        ("no,h'F (km),f (MHz)\n" + rows("{i},{h},{n}", MHZ), "ionogram's trace"),
        ("no,radius (km),fp (MHz)\n" + rows("{i},{h},{n}", MHZ, H + 6371), "Earth's centre"),
    ],
)
def test_what_is_no_profile_is_read_only_if_its_columns_are_chosen(tmp_path, text, cause):
    for options in {}, {"units": "km,MHz"}:
        with pytest.raises(pv.InputError, match=cause):
            read(tmp_path, text, **options)
    found, said = read(tmp_path, text, columns="2,3", units="km,MHz")
    assert found.profile.peak_density_m3 == pytest.approx(DAY.max())
    assert re.search(cause, said)


def test_a_unit_that_is_not_read_is_named_and_an_option_overrules_it(tmp_path):
    text = "height (miles),Ne (m-3)\n" + rows("{h},{n}")
    with pytest.raises(pv.InputError, match="is in 'miles', which is not read"):
        read(tmp_path, text)
    found, said = read(tmp_path, text, units="km")
    assert_layer(found)
    assert "another unit for column 1 'height (miles)'" in said


def test_cells_in_mixed_units_are_refused(tmp_path):
    with pytest.raises(pv.InputError, match="line 3: '900 kHz'"):
        read(tmp_path, "h,fp\n100 km,0.5 MHz\n150 km,900 kHz\n200 km,3 MHz\n")


def test_a_sweep_of_frequencies_may_be_an_ionogram(tmp_path):
    sweep = rows("{n},{h}", MHZ[:6], H[:6])
    assert "virtual heights" in read(tmp_path, "Frequency (MHz),Height (km)\n" + sweep)[1]
    assert "virtual heights" in read(tmp_path, sweep, units="MHz,km")[1]
    assert read(tmp_path, "Plasma frequency (MHz),Height (km)\n" + sweep)[1] == ""
    assert read(tmp_path, "f (MHz),h (km)\n" + rows("{n},{h}", MHZ))[1] == ""


def test_angular_frequencies_taken_for_hertz_are_doubted(tmp_path):
    assert "angular" in read(tmp_path, rows("{h} {n}", RAD), units="km,Hz")[1]
