"""Digitise simulated photographs of worksheets: `python tests/benchmarks/photographs.py 0 100`.

The arguments are the first seed and the one after the last. A line is printed for each.
"""

import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent))

import poeverlein as pv
from photos import Camera, pencilled_on, printed
from poeverlein.figures import worksheet_pdf
from poeverlein.scans.digitize import read_sheet
from sheets import worst_error


def photograph(seed, path):
    """Half are of the usual worksheet, and half of another wave, field and number of curves."""
    random = np.random.default_rng([1948, seed])
    setup, mode, curves = pv.PAPER, "O", 10
    if seed % 2:
        setup = pv.Setup(random.uniform(2, 9), random.uniform(25e3, 60e3), random.uniform(-85, 85))
        mode, curves = str(random.choice(["O", "X"])), int(random.choice([5, 8, 10, 12, 15, 20]))
    paper, angle = str(random.choice(["A4", "Letter"])), random.uniform(3, 50)
    page = printed(worksheet_pdf(setup, mode, angle, curves=curves, paper=paper, part="task"))
    camera = Camera.random(seed)
    camera.shoot(pencilled_on(page, seed) if random.random() < 0.5 else page, path)
    return setup, mode, f"{mode} {curves:2} curves, {camera.length_px} px"


if __name__ == "__main__":
    warnings.simplefilter("ignore", pv.PoeverleinWarning)
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(*map(int, sys.argv[1:3])):
            setup, mode, name = photograph(seed, path := Path(folder) / "photo.jpg")
            start = time.process_time()
            try:
                result = f"{worst_error(read_sheet(path).family(), setup, mode):.3%}"
            except pv.InputError as error:
                result = f"refused: {error}"
            print(f"{seed:4} {name}, {time.process_time() - start:.1f} s: {result}", flush=True)
