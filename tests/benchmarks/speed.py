"""Time the construction beside PyRayHF, and measure the error of both.

    pip install -e ".[benchmark]" && python tests/benchmarks/speed.py

Not a test: it prints what it measures. `docs/performance.md` gives the figures.
"""

import platform
import resource
import statistics
import subprocess
import sys
import time
import warnings

import numpy as np
from PyRayHF.library import trace_ray_cartesian_snells, trace_ray_spherical_snells

import poeverlein as pv

FAN_DEG = np.linspace(0, 60, 1000)


def seconds(*jobs, repeats=9):
    """The median time of each job. They take turns, so that a busy moment hits all alike."""
    times = [[] for _ in jobs]
    for _ in range(repeats):
        for job, taken in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken) for taken in times]


def pyrayhf_ranges_km(tracer, step_km):
    """It takes one angle to the field for each height: that of a vertical wave normal here."""
    heights = np.arange(0, 300 + step_km, step_km, dtype=float)
    densities = pv.PAPER.profile.density_at(heights)
    field = np.full_like(heights, pv.PAPER.field_nt * 1e-9)
    angle = np.full_like(heights, 90 - pv.PAPER.dip_deg)
    hertz = pv.PAPER.frequency_mhz * 1e6
    rays = (
        tracer(hertz, 90 - incidence, heights, densities, field, angle, "O")
        for incidence in FAN_DEG
    )
    return np.array([ray["ground_range_km"] for ray in rays])


def constructed_ranges_km(angles=FAN_DEG, setup=pv.PAPER):
    return pv.construct_fan(setup, "O", angles).range_km


def fans_beside_pyrayhf():
    fan_beside_pyrayhf("flat", pv.PAPER, trace_ray_cartesian_snells)
    fan_beside_pyrayhf("curved", pv.Setup(earth_radius_km=6371), trace_ray_spherical_snells)


def fan_beside_pyrayhf(earth, setup, tracer):
    truth = np.array([pv.integrate(setup, "O", angle).range_km for angle in FAN_DEG])
    jobs = {
        "construct_fan": lambda: constructed_ranges_km(setup=setup),
        "PyRayHF, 1 km grid": lambda: pyrayhf_ranges_km(tracer, 1.0),
    }
    print(f"1000 O rays, 0 to 60 degrees, {earth} Earth; range error against the numeric tracer")
    for (name, job), taken in zip(jobs.items(), seconds(*jobs.values(), repeats=5), strict=True):
        error_m = 1e3 * abs(job() - truth)
        print(
            f"  {name:22}{taken:7.3f} s   median {np.nanmedian(error_m):11.4f} m   "
            f"worst {np.nanmax(error_m):11.4f} m   lost {np.isnan(error_m).sum()}"
        )


def agreement():
    print("1000 rays over +-60 degrees; worst difference between the two methods")
    half = np.linspace(-60, 60, 1000)[500:]
    for mode in "OX":
        pairs = [pv.compare(pv.PAPER, mode, a, azimuth) for azimuth in (0, 180) for a in half]
        lost = sum(pair.numeric.outcome != "landed" or pair.outcomes_differ for pair in pairs)
        worst = {
            name: 1e3 * max(abs(pair.difference_km(name)) for pair in pairs)
            for name in ("range_km", "apex_height_km", "apex_range_km", "group_path_km")
        } | {"paths": 1e3 * max(pair.largest_distance_km for pair in pairs)}
        figures = "   ".join(f"{k.removesuffix('_km')} {v:.4f} m" for k, v in worst.items())
        print(f"  {mode}: lost {lost}   {figures}")


def single_rays():
    print("One ray from nothing")
    angles = np.linspace(0, 60, 61)
    taken = seconds(*(lambda a=a: pv.construct(pv.PAPER, "O", a) for a in angles), repeats=5)
    print(f"  construct, 0 to 60 degrees: median {1e3 * np.median(taken):.1f} ms, ", end="")
    print(f"slowest {1e3 * max(taken):.1f} ms")
    (numeric,) = seconds(lambda: pv.integrate(pv.PAPER, "O", 24.1))
    print(f"  integrate, 24.1 degrees: {1e3 * numeric:.1f} ms")
    command = [sys.executable, "-m", "poeverlein", "trace", "--incidence", "24.1", "--mode", "O"]
    (process,) = seconds(lambda: subprocess.run(command, check=True, capture_output=True))
    print(f"  poeverlein trace, whole process: {process:.2f} s")
    layers = pv.ChapmanLayer(1.0, 110, 10) + pv.ChapmanLayer(4.0, 300, 50)
    for rows in 616, 6160:
        heights = np.linspace(85, 700, rows)
        setup = pv.Setup(profile=pv.TabulatedProfile(heights, layers.density_at(heights)))
        (table,) = seconds(lambda setup=setup: pv.construct(setup, "O", 24.1))
        print(f"  construct, table of {rows} rows: {1e3 * table:.1f} ms")


def large_fans():
    fans = (np.linspace(0, 60, count) for count in (10_000, 100_000))
    small, large = seconds(*(lambda a=a: constructed_ranges_km(a) for a in fans), repeats=3)
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"10 000 rays {small:.2f} s, 100 000 rays {large:.2f} s, ", end="")
    print(f"ratio {large / small:.1f}, peak memory {peak_mb:.0f} MB")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(platform.machine(), "Python", platform.python_version(), "numpy", np.__version__)
    for part in large_fans, fans_beside_pyrayhf, single_rays, agreement:
        part()
