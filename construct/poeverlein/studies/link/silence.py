"""Why no ray of a mode arrives, and which frequencies would."""

import math
from dataclasses import replace

import numpy as np

from poeverlein.medium.index import Mode
from poeverlein.medium.setup import FREQUENCY_LIMITS_MHZ
from poeverlein.rays.launch import MAX_Y, resonates
from poeverlein.studies.link.muf import CARE, Skips
from poeverlein.studies.link.results import Circuit
from poeverlein.studies.link.scan import Scan

_TRIED = np.linspace(0.15, 0.99, 8)
"""Shares of the MUF that are tried, where a frequency below it does not arrive."""

_NONE_FOUND = "No other frequency was found that would; more hops may"


def why_silent(circuit: Circuit, mode: Mode) -> str:
    """A sentence for the cause, and one for the remedy."""
    return (
        f"No {mode} ray arrives at {circuit.setup.frequency_mhz:g} MHz: {_cause(circuit, mode)}. "
        f"{_remedy(circuit, mode)}."
    )


def _cause(circuit: Circuit, mode: Mode) -> str:
    if resonates(circuit.setup, mode):
        return "that is the gyrofrequency, where the X wave is absorbed"
    scan = Skips(circuit.setup, mode, circuit.magnetic_bearing_deg).scan(
        circuit.setup.frequency_mhz
    )
    if math.isinf(scan.skip_km):
        return "no ray comes back from the ionosphere"
    if scan.skip_km > circuit.distance_km:
        return f"the receiver is inside the skip zone, which reaches to {scan.skip_km:.1f} km"
    longest_km = np.nanmax(scan.hops.length_km)
    hops = "one hop" if circuit.max_hops == 1 else f"{circuit.max_hops} hops"
    if longest_km * circuit.max_hops < circuit.distance_km:
        return f"the longest hop is {longest_km:.0f} km, so the receiver is too far for {hops}"
    return f"with up to {hops} the receiver lies in a gap between the landings"


def _remedy(circuit: Circuit, mode: Mode) -> str:
    muf, setup = circuit.muf_mhz[mode], circuit.setup
    if muf is None:
        return _NONE_FOUND
    if muf <= setup.frequency_mhz:
        return f"Frequencies below the MUF of {muf:.2f} MHz would"
    tried = (_TRIED * (muf if math.isfinite(muf) else 4 * setup.frequency_mhz)).round(2)
    working = [f"{f:g}" for f in tried if _arrives(circuit, mode, f)]
    if not working and math.isinf(muf):
        return _NONE_FOUND
    if not working:
        return f"Frequencies just below the MUF of {muf:.2f} MHz would"
    return f"Of the frequencies tried, these would: {', '.join(working)} MHz"


def _arrives(circuit: Circuit, mode: Mode, frequency_mhz: float) -> bool:
    low, high = FREQUENCY_LIMITS_MHZ
    if not max(low, circuit.setup.gyrofrequency_mhz / MAX_Y) <= frequency_mhz <= high:
        return False
    setup = replace(circuit.setup, frequency_mhz=frequency_mhz)
    if resonates(setup, mode):
        return False
    scan = Scan.sketch(setup, mode, circuit.magnetic_bearing_deg, CARE, circuit.distance_km)
    return any(scan.passes(circuit.distance_km / n) for n in range(1, circuit.max_hops + 1))
