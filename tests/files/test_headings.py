"""Names and units are whole words, nothing is chosen in silence, and options win."""

import random

import numpy as np
import pytest

import poeverlein as pv
from layer_files import DAY, MHZ, NIGHT, H, assert_layer, read, rows


def table(columns, delimiter="\t"):
    """Of pairs of a heading and its numbers."""
    lines = zip(*([name, *(f"{x:.10g}" for x in cells)] for name, cells in columns), strict=True)
    return "".join(delimiter.join(line) + "\n" for line in lines)


HEIGHTS = "h (km)", H
DENSITY_UNITS = {
    **dict.fromkeys(("m-3", "m^-3", "m⁻³", "1/m3", "el/m^3", "m^{-3}", "per cubic metre"), DAY),
    **dict.fromkeys(("cm-3", "#/cc", "electrons per cm3", "10^6 m-3", "cm**-3"), DAY / 1e6),
    **dict.fromkeys(("10¹¹ m⁻³", "1011 m-3", "×10^11 m-3", "1e5 cm-3", "m-3 x 1e11"), DAY / 1e11),
    "log10 m-3": np.log10(DAY),
}


@pytest.mark.parametrize("unit", DENSITY_UNITS)
def test_every_spelling_of_a_unit(tmp_path, unit):
    found, said = read(tmp_path, table([HEIGHTS, (f"Ne ({unit})", DENSITY_UNITS[unit])]))
    assert_layer(found)
    assert said == ""


STATIONS = (
    *("Canberra", "Hobart", "Tempe", "Alta", "Te Anau", "Sterrebeek", "Massey", "Radium Hill"),
    *("Kiruna", "Plasmapause Camp", "Densmore", "Logan", "Peake", "Stanley", "El Arenosillo"),
)
LABELS = (
    *STATIONS,
    *("day 101", "day 100", "DOY 105", "run 1012", "run 10", "orbit 1000", "2010-10-10", "10 UT"),
    *("12:00", "1011", "103", "IRI-2016", "69 N", "F10.7=150", "", "", ""),
)
NEIGHBOURS = (
    *("Ne error (m-3)", "dNe (m-3)", "sigma_ne_cm3", "O+ (m-3)", "O2 density (cm-3)", "Te (K)"),
    *("Neutral density (m-3)", "Q (W m-3)", "glow (photons cm-3 sr-1)", "heating_W_m3"),
    *(
        "electron production (cm-3 s-1)",
        "density (kg m-3)",
        "Argon (cm-3)",
        "Ni (m-3)",
        "NmF2 (m-3)",
    ),
    *("electron collision frequency (Hz)", "gyrofrequency (MHz)", "foF2 (MHz)", "hmF2 (km)"),
    *("virtual height (km)", "scale height (km)", "range (km)", "Sodium density (cm-3)"),
    *("wind (m/s)", "TEC (m-2)", "Electron temperature (K)", "Ne/NmF2", "Geopotential height (km)"),
)


def random_columns(draw):
    """One profile under ordinary headings, among other quantities."""
    label = draw.choice(LABELS)
    if draw.random() < 0.75:
        name = draw.choice(("Ne", "n_e", "NE", "Electron density", "ElectronDensity", "Density"))
        unit, values = draw.choice(list(DENSITY_UNITS.items()))
    else:
        name = draw.choice(("fp", "fN", "Plasma frequency"))
        unit, values = draw.choice((("MHz", MHZ), ("kHz", 1e3 * MHZ), ("10^6 Hz", MHZ)))
    form = draw.choice(
        ("{n} {l} ({u})", "{l} {n} [{u}]", "{n} ({u}) {l}", "{n}_{l}_{u}", "{n} ({l}) ({u})")
    )
    height = draw.choice(("Height", "alt", "z", "Altitude", "true_height", "h"))
    height_unit, heights = draw.choice((("km", H), ("m", 1e3 * H), ("km above sea level", H)))
    columns = [
        (form.format(n=name, l=label, u=unit), values),
        (f"{height} ({height_unit})", heights),
        *(
            (other, draw.choice((NIGHT, H + 30, MHZ / 2)))
            for other in draw.sample(NEIGHBOURS, draw.randrange(4))
        ),
    ]
    draw.shuffle(columns)
    return columns


@pytest.mark.parametrize("seed", range(6))
def test_any_ordinary_header_gives_the_profile_or_a_refusal(tmp_path, seed):
    draw, count, refused = random.Random(seed), 150, 0
    for _ in range(count):
        columns = random_columns(draw)
        try:
            found, _ = read(tmp_path, table(columns, draw.choice("\t,;")))
        except pv.InputError:
            refused += 1
            continue
        headings = [name for name, _ in columns]
        assert found.records == 1, headings
        assert found.profile.height_km == pytest.approx(H, rel=1e-6), headings
        assert found.profile.density_m3 == pytest.approx(DAY, rel=1e-5), headings
    assert refused < count / 5


@pytest.mark.parametrize("units", [None, "km,m-3"])
def test_a_day_is_no_power_of_ten(tmp_path, units):
    assert_layer(read(tmp_path, table([HEIGHTS, ("Ne day 101 (m-3)", DAY)]), units=units)[0])


@pytest.mark.parametrize("units", [None, "km"])
@pytest.mark.parametrize(
    ("heading", "values", "power"),
    [
        ("Ne 1011 m-3", DAY / 1e11, 11),
        ("Ne 105 cm-3", DAY / 1e11, 5),
        ("Ne 103 cm-3", DAY / 1e9, 3),
        ("fp 106 Hz", MHZ, 6),
    ],
)
def test_a_pasted_power_without_brackets_is_read_with_a_warning(
    tmp_path, heading, values, power, units
):
    found, said = read(tmp_path, table([HEIGHTS, (heading, values)]), units=units)
    assert_layer(found)
    assert f"for 10^{power};" in said


@pytest.mark.parametrize(
    ("columns", "densities"),
    [
        ([("Ne 1011 m-3", DAY)], DAY),
        ([("Ne 102 cm-3", DAY / 1e6)], DAY),
        ([("fp 103 MHz", MHZ)], DAY),
        ([("Ne 1011 cm-3", DAY / 1e9)], DAY / 1e3),
        ([("Ne day 103 cm-3", DAY / 1e9)], DAY / 1e3),
        ([("Ne 102 cm-3", DAY / 1e9), ("Ne 103 cm-3", NIGHT / 1e9)], DAY / 1e3),
    ],
)
def test_a_number_that_cannot_be_a_power_is_a_label(tmp_path, columns, densities):
    found, said = read(tmp_path, table([HEIGHTS, *columns]))
    assert_layer(found, densities)
    assert "10^" not in said


@pytest.mark.parametrize("options", [{"units": "km,m-3"}, {"columns": "1,2"}])
def test_a_density_of_unknown_name_needs_one_option(tmp_path, options):
    text = table([HEIGHTS, ("Rocket (m-3)", DAY)])
    with pytest.raises(pv.InputError, match="choose it with --columns"):
        read(tmp_path, text)
    assert_layer(read(tmp_path, text, **options)[0])


@pytest.mark.parametrize("station", STATIONS[::2])
def test_two_stations_are_a_choice(tmp_path, station):
    text = table([HEIGHTS, (f"Ne {station} (m-3)", DAY), ("Ne Rome (cm-3)", NIGHT / 1e6)])
    with pytest.raises(pv.InputError, match="could each be the electron density"):
        read(tmp_path, text)
    assert_layer(read(tmp_path, text, columns=f"h,Ne {station}")[0])


@pytest.mark.parametrize(
    "heading",
    ["Q (W m-3)", "glow (photons cm-3 sr-1)", "Argon (cm-3)", "density_kg_m3", "Ne (m-3 s-1)"],
)
def test_a_unit_alone_makes_no_density_but_the_options_do(tmp_path, heading):
    text = table([HEIGHTS, (heading, DAY)])
    with pytest.raises(pv.InputError, match=r"none is named|is not read"):
        read(tmp_path, text)
    found, said = read(tmp_path, text, units="km,m-3")
    assert_layer(found)
    assert heading in said


@pytest.mark.parametrize("options", [{}, {"columns": "1,2", "units": "km,MHz"}])
def test_a_critical_frequency_for_each_height_is_read_with_a_warning(tmp_path, options):
    found, said = read(tmp_path, table([HEIGHTS, ("critical_frequency_mhz", MHZ)]), **options)
    assert_layer(found)
    assert "taking column 2" in said


@pytest.mark.parametrize(("values", "warns"), [(DAY / 1e11, False), (DAY, True)])
def test_a_given_unit_keeps_the_files_scale_if_that_can_be_right(tmp_path, values, warns):
    found, said = read(tmp_path, table([HEIGHTS, ("Ne (10^11 m-3)", values)]), units="km,m-3")
    assert_layer(found)
    assert ("another unit" in said) == warns


@pytest.mark.parametrize(
    "rival", [("Canberra (m-3)", NIGHT), ("fp (MHz)", MHZ), ("Ne model", NIGHT), ("z (m)", 1e3 * H)]
)
def test_a_column_that_might_serve_too_is_named(tmp_path, rival):
    found, said = read(tmp_path, table([HEIGHTS, ("Ne (m-3)", DAY), rival]))
    assert_layer(found)
    assert f"passed over column 3 {rival[0]!r}" in said


def test_a_table_that_might_serve_too_is_named(tmp_path):
    text = table([HEIGHTS, ("Ne (m-3)", DAY)]) + table([("z (km)", H), ("Rome (m-3)", NIGHT)])
    found, said = read(tmp_path, text)
    assert_layer(found)
    assert "passed over a table" in said


@pytest.mark.parametrize("name", ["Electron density Te Anau (m-3)", "Density (m-3)"])
def test_the_plainer_name_goes_before_another_density(tmp_path, name):
    others = ("Sodium density (cm-3)", NIGHT), ("Ni (m-3)", NIGHT)
    assert_layer(read(tmp_path, table([HEIGHTS, *others, (name, DAY)]))[0])


def test_geopotential_heights_are_converted(tmp_path):
    geopotential = "Geopotential height (km)", 6371 * H / (6371 + H)
    found, said = read(tmp_path, table([geopotential, ("Ne (m-3)", DAY)]))
    assert_layer(found)
    assert "converted" in said
    both, _ = read(tmp_path, table([geopotential, ("Ne (m-3)", DAY), HEIGHTS]))
    assert both.columns == ("h (km)", "Ne (m-3)")


def test_each_density_goes_with_the_heights_beside_it(tmp_path):
    night = ("Ne night (m-3)", NIGHT), ("Height night (km)", H + 5)
    text = table([("Ne day (m-3)", DAY), ("Height day (km)", H), *night])
    assert_layer(read(tmp_path, text, record=1)[0])
    assert_layer(read(tmp_path, text, record=2)[0], NIGHT, H + 5)


@pytest.mark.parametrize(
    "text",
    [
        "h (km),fp (MHz)\n" + rows("{h:.1f},{n:.1f}", MHZ).replace(".", ","),
        "h (km),Ne (m-3)\n" + rows("{h:.0f},{n:.2e}").replace(".", ","),
        "h (km),Ne (cm-3)\n" + rows("{h:.1f},{n:,.0f}", DAY / 1e6),
        "h_km ne_cm3\n" + rows("{h:.1f} {n:,.0f}", DAY / 1e6).replace(",", " "),
    ],
)
def test_rows_wider_than_their_header_are_split_numbers(tmp_path, text):
    with pytest.raises(pv.InputError, match="split its numbers"):
        read(tmp_path, text)


def test_a_comma_at_the_end_of_each_row_splits_nothing(tmp_path):
    text = "Ne (cm-3),h (km),Te\n" + rows("{n:.0f},{h:.0f},900,", DAY / 1e6)
    assert_layer(read(tmp_path, text)[0], 1e6 * np.round(DAY / 1e6))


def test_a_unit_in_brackets_stays_with_its_name(tmp_path):
    assert_layer(read(tmp_path, "h (km) Ne (m-3)\n" + rows("{h} {n} 1e9 1"))[0])


def test_a_very_wide_table_has_a_record_for_each_column(tmp_path):
    columns = [(f"Ne_{i}_m3", (1 + i / 1000) * DAY) for i in range(1020)]
    found, _ = read(tmp_path, table([HEIGHTS, *columns], ","), record=1001)
    assert found.records == 1020
    assert_layer(found, 2 * DAY)


def test_very_long_rows(tmp_path):
    heights = np.linspace(150, 450, 1000)
    values = np.interp(heights, H, DAY)
    text = "".join(" ".join(f"{x:.18e}" for x in row) + "\n" for row in (heights, values))
    assert_layer(read(tmp_path, text, units="km,m-3")[0], values, heights)


def test_the_commands_say_what_they_read(cli, tmp_path):
    (tmp_path / "a.csv").write_text(table([("Te", H), ("alt_m", 1e3 * H), ("fp (MHz)", MHZ)], ","))
    columns = "'alt_m' in m and 'fp (MHz)' in MHz"
    assert columns in cli("profile a.csv").out
    assert cli("profile a.csv --format json").json["columns"] == ["alt_m", "fp (MHz)"]
    note = f"note: a.csv: read {columns}; peak 6.0782e+11 m-3 (7.000 MHz) at 275 km\n"
    for command in "trace", "ionogram --frequency-mhz 3":
        assert cli(f"{command} --mode X --profile a.csv").err == note


@pytest.mark.parametrize(
    ("line", "value"), [("trace --dip", "65,5"), ("link --range-km", "1000km")]
)
def test_an_option_that_is_no_number_is_quoted(cli, line, value):
    result = cli(line, value)
    assert result.status == 2
    assert repr(value) in result.err
