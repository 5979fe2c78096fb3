"""Time `explore` in Chromium, from a control's change to the new picture.

    python tests/benchmarks/explore.py [PROFILE_FILE ...]

Not a test: it prints what it measures. `docs/performance.md` gives the figures.
"""

import sys
import threading
from itertools import product
from pathlib import Path

import numpy as np

import poeverlein as pv
from poeverlein.report.explorer import Explorer
from poeverlein.report.server import Server

sys.path.append(str(Path(__file__).parent.parent))
from browser import LivePage, chromium

CHANGE_MS = """([selector, value]) => new Promise((done) => {
    const [control, began] = [document.querySelector(selector), performance.now()];
    new MutationObserver((_, self) => { self.disconnect(); done(performance.now() - began); })
        .observe(document.querySelector("#layer .ray"), { attributes: true });
    control.value = value;
    control.dispatchEvent(new Event("input", { bubbles: true }));
})"""
CHANGES = {"#angle": range(900, 1500, 30), "[name=frequency]": np.arange(2, 6, 0.2).tolist()}

if __name__ == "__main__":
    profiles = {
        "the paper's layer": pv.PAPER.profile,
        "two Chapman layers": pv.ChapmanLayer(3, 110, 10) + pv.ChapmanLayer(6, 300, 50),
    } | {name: pv.read_profile(name).profile for name in sys.argv[1:]}
    for (name, profile), drawing in product(profiles.items(), ["1948", "fine"]):
        with Server(Explorer(pv.Setup(profile=profile))) as server:
            threading.Thread(target=server.serve_forever, daemon=True).start()
            with chromium() as browser, LivePage.opened(browser, server.url) as live:
                live.page.check(f"[name=drawing][value='{drawing}']")
                live.page.wait_for_timeout(500)
                times = [
                    live.page.evaluate(CHANGE_MS, [control, value])
                    for control, values in CHANGES.items()
                    for value in values
                ]
            server.shutdown()
        print(f"{name}, {drawing}: median {np.median(times):.0f} ms, slowest {max(times):.0f} ms")
