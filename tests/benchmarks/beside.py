"""Time fans beside those of another commit, such as the last release.

    python tests/benchmarks/beside.py COMMIT [PROFILE_FILE]

Not a test: it prints what it measures. Each version runs in a process of its own, and they take
turns, so that a busy moment hits both alike.
"""

import io
import multiprocessing
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

ROOT = Path(__file__).parents[2]
REPEATS = 15


def use(source):
    sys.path.insert(0, str(source))
    warnings.simplefilter("ignore")


def seconds(mode, frequency_mhz, path):
    import numpy as np

    import poeverlein as pv

    profile = pv.read_profile(path).profile if path else pv.PAPER.profile
    start = time.perf_counter()
    pv.construct_fan(pv.Setup(frequency_mhz, profile=profile), mode, np.linspace(0, 60, 1000))
    return time.perf_counter() - start


def main(commit, path=None):
    fans = [(mode, 3.75, None) for mode in "OX"]
    fans += [("O", frequency_mhz, path) for frequency_mhz in (1.8, 2.5, 3.75) if path]
    archive = subprocess.check_output(["git", "archive", commit, "construct"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as other, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(other, filter="data")
        spawn = multiprocessing.get_context("spawn")
        versions = [
            ProcessPoolExecutor(1, spawn, use, (Path(root, "construct"),)) for root in (ROOT, other)
        ]
        for fan in fans:
            times = [[v.submit(seconds, *fan).result() for v in versions] for _ in range(REPEATS)]
            now, then = map(statistics.median, zip(*times, strict=True))
            print(f"{fan}: {now:.3f} s, against {then:.3f} s; {then / now:.2f} times as fast")


if __name__ == "__main__":
    main(*sys.argv[1:])
