"""Several profiles in one table are told apart, and one profile is not cut up."""

import numpy as np
import pytest

import poeverlein as pv
from layer_files import DAY, NIGHT, H, assert_layer, read, rows

HEAD = "h_km,ne_m3\n"
PLAIN = "{h},{n:.6e}"
UNITS = {"units": "km,m-3"}


def both(form, night, day):
    return rows(form.replace("@", night), NIGHT) + rows(form.replace("@", day))


def by_height(text):
    lines = text.splitlines(keepends=True)
    return "".join(a + b for a, b in zip(lines[: len(H)], lines[len(H) :], strict=True))


def wide(delimiter):
    return "".join(
        f"{h}{delimiter}{a:.6e}{delimiter}{b:.6e}\n" for h, a, b in zip(H, NIGHT, DAY, strict=True)
    )


def along(values, delimiter=" "):
    return delimiter.join(f"{value:.7g}" for value in values) + "\n"


# The night, and then the day with this label.
TWO = {
    "shifted heights": (HEAD + rows(PLAIN, NIGHT, H + 0.4) + rows(PLAIN), "from line 15", {}),
    "another grid": (HEAD + rows(PLAIN, NIGHT[4:9], H[4:9] + 7) + rows(PLAIN), "from line 7", {}),
    "descending": (
        HEAD + rows(PLAIN, NIGHT[::-1], H[::-1] + 1) + rows(PLAIN, DAY[::-1], H[::-1]),
        "from line 15",
        {},
    ),
    "up and down": (
        HEAD + rows(PLAIN, NIGHT, H + 9) + rows(PLAIN, DAY[::-1], H[::-1]),
        "from line 15",
        {},
    ),
    "ISO times": (
        "when," + HEAD + both("@," + PLAIN, "2021-06-01 00:00", "2021-06-01 12:00"),
        "2021-06-01 12:00",
        {},
    ),
    "by height, with a clock": (
        "UT," + HEAD + by_height(both("@," + PLAIN, "23:30", "11:30")),
        "11:30",
        {},
    ),
    "by height, shifted": (
        "Zeit," + HEAD + by_height(rows("1," + PLAIN, NIGHT, H - 1) + rows("2," + PLAIN)),
        "Zeit 2",
        {},
    ),
    "by height, by latitude": (
        "lat," + HEAD + by_height(both("@," + PLAIN, "60", "40")),
        "lat 40",
        {},
    ),
    "by height, by any column": (
        "x," + HEAD + by_height(both("@," + PLAIN, "b", "a")),
        "from line 3",
        {},
    ),
    "an index": (
        "profile_id," + HEAD + by_height(both("@," + PLAIN, "7", "8")),
        "profile_id 8",
        {},
    ),
    "Madrigal's calendar": (
        "YEAR MONTH DAY HOUR MIN SEC GDALT NE DNE\n"
        + both("2021 6 1 @ 5 0 {h} {n:.6e} 1e9", "0", "12"),
        "2021-06-01T12:05:00",
        {},
    ),
    "Unix seconds": (
        "ut1_unix," + HEAD + both("@," + PLAIN, "0", "86400"),
        "1970-01-02T00:00:00",
        {},
    ),
    "date and clock under one name": (
        "time h_km ne_m3\n" + both("2021-06-01 @ {h} {n:.6e}", "00:00", "12:00"),
        "2021-06-01 12:00",
        {},
    ),
    "comments": (HEAD + "# night\n" + rows(PLAIN, NIGHT) + "\n# day\n" + rows(PLAIN), "day", {}),
    "station lines and headers": (
        "Station A\n" + HEAD + rows(PLAIN, NIGHT) + "Station B\n" + HEAD + rows(PLAIN),
        "Station B",
        {},
    ),
    "stations of as many words": (
        "h_km ne_m3\nStation Kiruna\n"
        + rows("{h} {n:.6e}", NIGHT)
        + "Station Rome\n"
        + rows("{h} {n:.6e}"),
        "Station Rome",
        {},
    ),
    "station lines of numbers": (
        "2021 152 0.0 54.6\n"
        + rows("{h} {n:.6e}", NIGHT)
        + "2021 152 12.0 54.6\n"
        + rows("{h} {n:.6e}"),
        "from line 16",
        UNITS,
    ),
    "other headers": (
        HEAD
        + rows(PLAIN, NIGHT)
        + "\nnoon\nalt (km),Ne (cm-3),Te\n"
        + rows(PLAIN + ",900", DAY / 1e6),
        "noon",
        {},
    ),
    "wide, by hours": ("h_km,0,10\n" + wide(","), "10", UNITS),
    "wide, by clocks": ("Height (km)\t00:00\t10:00\n" + wide("\t"), "10:00", {"units": "m-3"}),
    "wide, by names": ("h_km Ne_0000UT(m-3) Ne_1000UT(m-3)\n" + wide(" "), "Ne_1000UT (m-3)", {}),
    "wide, from a pivot": (",0,12\n" + wide(","), "12", UNITS),
    "wide, by months": ("h_km,Jan,July\n" + wide(","), "July", UNITS),
    "wide, in pairs": (
        "h1_km,ne1_m3,h2_km,ne2_m3\n"
        + "".join(f"{h + 3},{a},{h},{b}\n" for h, a, b in zip(H, NIGHT, DAY, strict=True)),
        "ne2_m3",
        {},
    ),
    "rows under one of heights": (along(H) + along(NIGHT) + along(DAY), "2", UNITS),
    "rows under numbers": (
        "2021 6 1 0\n" + along(H) + along(NIGHT) + "2021 6 1 12\n" + along(H) + along(DAY),
        "2021 6 1 12",
        UNITS,
    ),
    "pairs of rows": (along(H) + along(NIGHT) + along(H) + along(DAY), "", UNITS),
    "rows under times": (
        "00:00 UT\n" + along(H[:9]) + along(NIGHT[:9]) + "12:00 UT\n" + along(H) + along(DAY),
        "12:00 UT",
        UNITS,
    ),
    "named rows": (
        "h_km," + along(H, ",") + "ne1_m3," + along(NIGHT, ",") + "ne2_m3," + along(DAY, ","),
        "ne2_m3",
        {},
    ),
    "heights in the header": (
        "hour," + along(H, ",") + "0," + along(NIGHT, ",") + "12," + along(DAY, ","),
        "12",
        UNITS,
    ),
    "heights over dates": (
        "time,"
        + along(H, ",")
        + "2021-06-01,"
        + along(NIGHT, ",")
        + "2021-06-02,"
        + along(DAY, ","),
        "2021-06-02",
        UNITS,
    ),
}


@pytest.mark.parametrize("form", TWO)
def test_two_profiles_are_two_records(tmp_path, form):
    text, label, options = TWO[form]
    first, said = read(tmp_path, text, **options)
    assert first.profile.peak_density_m3 == pytest.approx(NIGHT.max(), rel=1e-5)
    assert "has 2 records" in said
    second, _ = read(tmp_path, text, record=2, **options)
    assert_layer(second)
    assert second.labels[1] == label


ORDERS = {
    "two rows swapped": [0, 1, 2, 3, 4, 6, 5, *range(7, 13)],
    "the top first": [*range(7, 13), *range(7)],
    "rows added below": [0, 1, 2, 4, 6, 7, 8, 9, 10, 11, 12, 3, 5],
    "by density": np.argsort(DAY),
    **{f"shuffle {seed}": np.random.default_rng(seed).permutation(13) for seed in range(20)},
}


@pytest.mark.parametrize("order", ORDERS)
def test_rows_out_of_order_are_one_record(tmp_path, order):
    found, said = read(tmp_path, HEAD + rows(PLAIN, DAY[ORDERS[order]], H[ORDERS[order]]))
    assert_layer(found)
    assert said == ""


def test_short_profiles_are_records_too(tmp_path):
    blocks = [rows(PLAIN, DAY[3:6] * k, H[3:6] + k) for k in range(1, 6)]
    assert read(tmp_path, HEAD + "".join(blocks))[0].records == 5


def test_a_clock_that_ticks_during_one_ascent_makes_no_records(tmp_path):
    lines = rows(PLAIN).splitlines()
    text = "minute," + HEAD + "".join(f"{i // 5},{line}\n" for i, line in enumerate(lines))
    found, said = read(tmp_path, text)
    assert_layer(found)
    assert "joined the rows of" in said


def test_a_flight_with_jittery_heights_has_two_legs(tmp_path):
    time = np.linspace(-1, 1, 2001)
    heights = 400 - 300 * time**2 + np.random.default_rng(1).normal(0, 0.5, time.size)
    found, _ = read(tmp_path, HEAD + rows(PLAIN, np.interp(heights, H, DAY), heights))
    assert found.records == 2
    assert len(found.profile.height_km) == pytest.approx(1000, abs=50)


def test_a_long_export_with_gates_that_drift(tmp_path):
    random = np.random.default_rng(2)
    blocks = [rows(PLAIN, DAY * (1 + k), H + random.uniform(-1, 1)) for k in range(9)] * 20
    found, _ = read(tmp_path, HEAD + "".join(blocks), record=175)
    assert found.records == 180
    assert found.profile.density_m3 == pytest.approx(4 * DAY, rel=1e-5)


def test_profiles_that_nothing_tells_apart_are_not_merged_silently(tmp_path):
    with pytest.raises(pv.InputError, match="no column tells the profiles apart"):
        read(tmp_path, HEAD + by_height(both(PLAIN, "", "")))
    shifted = by_height(rows(PLAIN, NIGHT, H - 0.3) + rows(PLAIN))
    assert "zigzags" in read(tmp_path, HEAD + shifted)[1]


def test_profile_lists_the_records_as_plain_text(cli, tmp_path):
    (tmp_path / "a.csv").write_text(
        HEAD + "# 00:00\n" + rows(PLAIN, NIGHT) + "# \x1b[2J12:00\n" + rows(PLAIN)
    )
    assert cli("profile a.csv").out.endswith("record\n     1  00:00\n     2  [2J12:00\n")
    assert cli("profile a.csv --format json").json["labels"] == ["00:00", "[2J12:00"]
    assert "2 records; using the first, 00:00" in cli("trace --profile a.csv").err
