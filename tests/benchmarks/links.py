"""Check `link` on random cases, and time it.

    python tests/benchmarks/links.py [FIRST_SEED LAST_SEED [PROFILE_FILE ...]]

Not a test: it prints what it measures. `docs/performance.md` gives the figures.
"""

import os
import subprocess
import sys
import time
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

import poeverlein as pv

sys.path.append(str(Path(__file__).parent.parent))
from link_checks import missed_by_link, traced_miss_km
from quasi_parabolic import exact_muf_mhz, exact_rays

KM_PER_US = 0.299792458
MUNICH_HAMBURG = "--from 48.1,11.6 --to 53.55,10 --date 2026-06-21T12:00 --f107 150"


def random_profile(random, tables):
    u = random.uniform
    f2 = u(4, 12), u(250, 380)
    layers = pv.ChapmanLayer(u(1, 3.5), 110, 10) + pv.ChapmanLayer(*f2, u(35, 60))
    heights = np.arange(70, 600, random.choice([2, 5, 15]))
    kinds = [
        pv.QuasiParabolicLayer(*f2, u(60, 120)),
        pv.ChapmanLayer(*f2, u(35, 60)),
        layers,
        pv.ParabolicLayer(u(1, 3.5), 110, 20) + pv.ParabolicLayer(*f2, u(60, 120)),
        pv.TabulatedProfile(heights, layers.density_at(heights)),
        *([tables[random.integers(len(tables))]] * 2 if tables else []),
    ]
    return kinds[random.integers(len(kinds))]


def random_link(seed, tables):
    """One in four is just below its MUF, one in five on a flat Earth."""
    random = np.random.default_rng(seed)
    u = random.uniform
    setup = pv.Setup(5, u(25e3, 60e3), u(-85, 85), random_profile(random, tables))
    way = np.exp(u(np.log(50), np.log(6000))), u(0, 360) if seed % 7 else 180 * (seed % 2)
    options = {"mode": "OX"[seed % 2], "earth": "curved" if seed % 5 else "flat"}
    muf = pv.link(setup, *way, **options).mufs[0].frequency_mhz
    share = 1 - 10 ** u(-3.5, -2) if seed // 2 % 4 == 0 else u(0.25, 1)
    return pv.link(replace(setup, frequency_mhz=muf * share), *way, **options), options


def muf_is_right(found, muf, options):
    """Whether rays of its hops arrive 0.01 MHz below it, and none as far above."""
    way = found.distance_km, found.magnetic_bearing_deg
    near = [muf.frequency_mhz - 0.01, muf.frequency_mhz + 0.01]
    rays = pv.oblique_ionogram(found.setup, *way, near, max_hops=muf.hops, **options).rays
    return {ray.frequency_mhz for ray in rays if ray.hops == muf.hops} == {near[0]}


def aimed_by_tracer(found, ray):
    """The change in elevation and delay, in degrees and µs, if the tracer aims the ray itself."""
    hop_km = found.distance_km / ray.hops
    hops = pv.aim(found.setup, ray.mode, hop_km, found.magnetic_bearing_deg, method="numeric").rays
    for hop in sorted(hops, key=lambda hop: abs(hop.incidence_deg - ray.incidence_deg))[:1]:
        if abs(hop.apex_height_km - ray.apex_height_km) < 1:
            late_us = (ray.hops * hop.group_path_km - ray.group_path_km) / KM_PER_US
            return abs(hop.incidence_deg - ray.incidence_deg), abs(late_us)
    return np.nan, np.nan


def sweep(seeds, tables):
    rows, again, missed, mufs = [], [], 0, []
    for seed in seeds:
        found, options = random_link(seed, tables)
        misses = [traced_miss_km(found, ray) for ray in found.rays]
        rows += [(m, ray.sensitive) for m, ray in zip(misses, found.rays, strict=True)]
        lost, muf = missed_by_link(found, 0.02), found.mufs[seed % len(found.mufs)]
        missed += len(lost)
        mufs.append(muf_is_right(found, muf, options))
        print(seed, found, *(f"\n  missed {ray}" for ray in lost), flush=True)
        if not mufs[-1]:
            print(f"  wrong {muf}")
        for miss, ray in zip(misses, found.rays, strict=True):
            if miss > 0.01:
                again.append(aimed_by_tracer(found, ray))
                print(f"  {ray}: {1e3 * miss:.0f} m, warned {ray.sensitive}; {again[-1]}")
    miss_km, warned = np.array(rows).T
    miss, flagged = 1e3 * miss_km, warned > 0
    print(f"{len(miss)} rays, {missed} missed; median miss {np.median(miss):.1f} m")
    print(f"{(miss > 10).sum()} over 10 m, {flagged.sum()} warned of")
    print(f"worst without a warning {miss[~flagged].max():.1f} m")
    print(f"re-aimed, those move by at most {np.nanmax([(0, 0), *again], axis=0)} degrees and µs")
    print(f"{sum(mufs)} of {len(mufs)} MUFs right to 0.01 MHz")


def beside_closed_form(seeds):
    errors = []
    for seed in seeds:
        u = np.random.default_rng(seed).uniform
        layer, distance = pv.QuasiParabolicLayer(u(3, 12), u(250, 400), u(50, 130)), u(200, 4000)
        frequency = u(0.5, 1) * exact_muf_mhz(distance / (1 + seed % 2), layer)
        found = pv.link(pv.Setup(frequency, 0, 0, layer), distance, mode="O", max_hops=2)
        for n, muf in enumerate(found.mufs, 1):
            errors.append((muf.frequency_mhz - exact_muf_mhz(distance / n, layer), 0, 0))
            rays = (ray for ray in found.rays if ray.hops == n)
            for ray, exact in zip(rays, exact_rays(frequency, distance / n, layer), strict=True):
                late_us = (ray.group_path_km - n * exact[1]) / KM_PER_US
                errors.append((0, ray.elevation_deg - exact[0], late_us))
    print(f"closed form, worst in MHz, degrees and µs: {np.abs(errors).max(axis=0)}")


def timings():
    chapman = "--range-km 1000 --azimuth 45 --layer chapman:3,110,10 --layer chapman:7,300,50"
    for line in (
        f"{MUNICH_HAMBURG} --frequency-mhz 7",
        f"{MUNICH_HAMBURG} --frequency-mhz 2:9.92:0.08",
        f"{chapman} --frequency-mhz 10",
        f"{chapman} --frequency-mhz 2:11.9:0.1",
    ):
        command = [sys.executable, "-m", "poeverlein", "link", *line.split()]
        began, used = time.perf_counter(), sum(os.times()[2:4])
        subprocess.run(command, check=True, capture_output=True)
        wall, cpu = time.perf_counter() - began, sum(os.times()[2:4]) - used
        print(f"{wall:5.1f} s, {cpu:5.1f} s of CPU: {line}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", pv.PoeverleinWarning)
    if len(sys.argv) > 1:
        files = [pv.read_profile(name).profile for name in sys.argv[3:]]
        seeds = range(int(sys.argv[1]), int(sys.argv[2]) + 1)
        beside_closed_form(seeds)
        sweep(seeds, files)
    else:
        timings()
