"""SAO and ionPrf files: small ones written here, and real ones where they are at hand."""

import io

import numpy as np
import pytest
from scipy.io import netcdf_file

import poeverlein as pv
from poeverlein.studies.ionogram import trace_difference_km
from support import ROOT, SHARED_PROFILES, assert_distances, needs_real_files


def fields(*values):
    return "".join(f"{value:8.3f}" for value in values)


def sao(peak_mhz=5.0, with_profile=True, more=()):
    groups = {
        1: (4, "  1.120-41.000-12.450130.950"),
        2: (2, "\nA STATION"),
        7: (3, fields(230, 9999, 260)),
        11: (3, fields(2, 3, 4)),
        **dict(more),
    }
    if with_profile:
        groups |= {51: (4, fields(200, 300, 250, 1000)), 52: (4, fields(1, peak_mhz, 4, 0.5))}
    index = "".join(f"{groups.get(g, (0,))[0]:3d}" for g in range(1, 80)) + "  4"
    return "\r\n".join(
        [index[:120], index[120:], *(text for _, text in groups.values()), ""]
    ).encode()


def ionprf():
    file = io.BytesIO()
    with netcdf_file(file, "w") as data:
        data.createDimension("MSL_alt", 4)
        for name, unit, values in (
            ("MSL_alt", "km", [90, 200, 300, 400]),
            ("ELEC_dens", "el/cm3", [-50, 1e5, 4e5, -999]),
        ):
            variable = data.createVariable(name, "f", ("MSL_alt",))
            variable[:], variable.units, variable._FillValue = values, unit, -999.0
        data.flush()
        return file.getvalue()


def test_an_sao_file(tmp_path):
    path = tmp_path / "any.name"
    path.write_bytes(sao() + sao(6) + sao(with_profile=False))
    found = pv.read_profile(path, record=2)
    assert (found.kind, found.records, list(found.profile.height_km)) == (
        "Digisonde SAO",
        3,
        [200, 250, 300, 1000],
    )
    assert found.profile.peak_density_m3 == pytest.approx(pv.Setup(6).critical_density_m3)
    setup = found.applied_to(pv.PAPER)
    assert (setup.gyrofrequency_mhz, setup.dip_deg) == pytest.approx((1.12, -41))
    assert list(found.traces[0].frequency_mhz) == [2, 4]
    with pytest.raises(pv.InputError, match="record 3 holds no profile; try --record 1"):
        pv.read_profile(path, record=3)
    path.write_bytes(sao()[:-40])
    with pytest.raises(pv.InputError, match=r"line \d+"):
        pv.read_profile(path)


def test_an_sao_record_with_an_x_trace_and_only_densities(tmp_path):
    # Groups 22 and 25 are the F2 X trace's virtual heights and frequencies, and 53 is in cm⁻³.
    groups = {
        22: (2, fields(240, 280)),
        25: (2, fields(3, 4.5)),
        51: (3, fields(200, 300, 400)),
        53: (3, "0.100E+50.300E+60.200E+5"),
    }
    (tmp_path / "a.sao").write_bytes(sao(with_profile=False, more=groups))
    found = pv.read_profile(tmp_path / "a.sao")
    assert list(found.profile.density_m3) == [1e10, 3e11, 2e10]
    (trace,) = (trace for trace in found.traces if (trace.layer, trace.mode) == ("F2", "X"))
    assert trace.to_dict() == {"frequency_mhz": [3, 4.5], "virtual_height_km": [240, 280]}


def test_the_files_field_is_used_unless_options_say_otherwise(cli, tmp_path):
    (tmp_path / "a.sao").write_bytes(sao())
    result = cli("ionogram --profile a.sao --frequency-mhz 3 --format json")
    assert result.json["setup"]["dip_deg"] == -41
    assert result.json["measured"][0]["points"] == 2
    assert "gyrofrequency 1.12 MHz and dip -41 degrees from the file" in result.err
    setup = cli("trace --profile a.sao --dip 10 --format json").json["setup"]
    assert (setup["dip_deg"], setup["gyrofrequency_mhz"]) == pytest.approx((10, 1.12))


def test_an_ionprf_file(tmp_path):
    (tmp_path / "a").write_bytes(ionprf())
    with pytest.warns(pv.PoeverleinWarning, match="dropped 1 row .* zeroed 1"):
        assert list(pv.read_profile(tmp_path / "a").profile.density_m3) == [0, 1e11, 4e11]


SAMPLES = {
    "sao": sao() + sao(),
    "ionprf": ionprf(),
    "csv": (ROOT / "data" / "valley.csv").read_bytes(),
    "spreadsheet": (ROOT / "data" / "parabolic_mhz.txt").read_bytes(),
    "listing": b" km Ne/cm-3 Ne/NmF2\n 100.0  12500 0.08\n 150.0  50000 0.33\n 200.0  60000 1.0\n",
    "web form": b"Selected parameters:\n1 Height, km\n2 Ne, m-3\n1 2\n100 1e10\n200 2e10\n300 1e10",
}


@pytest.mark.filterwarnings("ignore::poeverlein.PoeverleinWarning")
@pytest.mark.parametrize("kind", SAMPLES)
def test_a_damaged_file_gives_a_profile_or_a_clear_error(kind, tmp_path):
    random, path, outcomes = np.random.default_rng(len(kind)), tmp_path / "damaged", set()
    debris = [
        b"",
        b"\n",
        b",",
        b";",
        b'"',
        b"-",
        b"e999",
        b"nan",
        b"\xff",
        b"\0",
        b" ",
        b"9" * 30,
        b"#",
        b"\t",
    ]
    for _ in range(250):
        data = SAMPLES[kind]
        for _ in range(random.integers(1, 4)):
            at, cut = (
                random.integers(len(data) + 1),
                random.choice([0, 1, 1, 7, 10_000], p=[0.3, 0.3, 0.2, 0.15, 0.05]),
            )
            data = data[:at] + debris[random.integers(len(debris))] + data[at + cut :]
        path.write_bytes(data)
        try:
            assert np.isfinite(pv.read_profile(path).profile.density_m3).all()
            outcomes.add("profile")
        except pv.InputError as error:
            outcomes.add(
                "error" if str(path) in str(error) and "\n" not in str(error) else str(error)
            )
    assert outcomes == {"profile", "error"}


REAL = {
    "TR169_2020095120000.SAO": (2.26e11, 227.5),
    "JI91J_20240511_first3.SAO": (1.22e12, 400.9),
    "DW41K_2008020070000.SAO": (1.165e12, 340.4),
    "BL841_2006003000500.SAO": (2.66e11, 270.5),
    "iri20181207.txt": (5.9943e10, 221),
    "iri20051008.dat": (7.6863e10, 320),
    "iri_fort7_two_runs.txt": (1.50528e11, 280),
    "ionPrf_C2E2.2024.129.20.57.G31_0001.nc": (1.58871e12, 348.8),
    "fp_profile.txt": (1.4546e12, 325),
}


@needs_real_files
@pytest.mark.parametrize("name", REAL)
def test_real_files(name):
    found = pv.read_profile(SHARED_PROFILES / name)
    assert found.profile.peak_density_m3 == pytest.approx(REAL[name][0], rel=0.004)
    assert found.profile.peak_height_km == pytest.approx(REAL[name][1], abs=0.05)
    critical = (found.profile.peak_density_m3 / pv.Setup(1).critical_density_m3) ** 0.5
    setup = found.applied_to(pv.Setup(0.93 * critical))
    for launch in ("O", 5, 0), ("X", 40, 60):
        assert_distances(pv.construct(setup, *launch), pv.integrate(setup, *launch), 0.01, 0.1)


@needs_real_files
@pytest.mark.parametrize("name", ["TR169_2020095120000.SAO", "JI91J_20240511_first3.SAO"])
def test_real_ionograms(name):
    found = pv.read_profile(SHARED_PROFILES / name)
    trace = next(t for t in found.traces if (t.layer, t.mode) == ("F2", "O"))
    difference = trace_difference_km(
        found.applied_to(pv.PAPER), "O", trace.frequency_mhz, trace.virtual_height_km
    )
    assert np.median(abs(difference)) < 5
