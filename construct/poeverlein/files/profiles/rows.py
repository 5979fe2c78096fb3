"""What every reader hands back: rows as the file has them, and how they become a profile."""

import warnings
from dataclasses import dataclass, field

import numpy as np

from poeverlein.arrays import Bools, Floats
from poeverlein.errors import InputError, PoeverleinWarning
from poeverlein.medium.constants import DENSITY_PER_MHZ2
from poeverlein.medium.profiles import MAX_DENSITY_M3, MAX_HEIGHT_KM, TabulatedProfile

HEIGHT_UNITS = {"km": 1.0, "m": 1e-3}
DENSITY_UNITS = {"m-3": 1.0, "cm-3": 1e6}
FREQUENCY_UNITS = {"MHz": 1.0, "kHz": 1e-3, "Hz": 1e-6}

_HUGE_FILL = 1e19


@dataclass(frozen=True, eq=False)
class MeasuredTrace:
    """An ionosonde's scaled echoes from one layer in one mode."""

    layer: str
    mode: str
    frequency_mhz: Floats
    virtual_height_km: Floats


@dataclass(frozen=True)
class Rows:
    """One record's heights and values, with NaN for what the file marks as missing."""

    heights: list[float]
    values: list[float]
    lines: list[int]
    """Where each row stands in the file; empty for a binary one."""
    height_unit: str
    value_unit: str
    gyrofrequency_mhz: float | None = None
    dip_deg: float | None = None
    traces: tuple[MeasuredTrace, ...] = ()
    notes: list[str] = field(default_factory=list)

    def profile(self) -> TabulatedProfile:
        """Convert the units, and clear out fill values with one warning."""
        heights, values = np.array(self.heights, float), np.array(self.values, float)
        keep = (heights >= 0) & (heights < _HUGE_FILL) & ~_is_fill(heights) & ~_is_fill(values)
        if self.value_unit in FREQUENCY_UNITS:
            keep &= ~(_all_nines(values) & (values * FREQUENCY_UNITS[self.value_unit] > 300))
        negative = keep & (values < 0)
        values = np.where(keep, values, 0).clip(0)
        heights = np.where(keep, heights, 0) * HEIGHT_UNITS[self.height_unit]
        if self.value_unit in FREQUENCY_UNITS:
            densities = DENSITY_PER_MHZ2 * (values * FREQUENCY_UNITS[self.value_unit]) ** 2
        else:
            densities = values * DENSITY_UNITS[self.value_unit]
        self._refuse(heights > MAX_HEIGHT_KM, self.heights, self.height_unit)
        self._refuse(densities > MAX_DENSITY_M3, self.values, self.value_unit)
        if keep.sum() < 2 or not densities.any():
            raise InputError(
                f"it holds no profile ({int((densities > 0).sum())} of {len(keep)} rows have a "
                "height and a density above zero); give a file with at least two"
            )
        profile = TabulatedProfile(heights[keep], densities[keep])
        changes = [
            f"{verb} {count} {noun}{'s' * (count > 1)}{what}"
            for verb, count, noun, what in (
                ("dropped", int((~keep).sum()), "row", " with a fill value"),
                ("zeroed", int(negative.sum()), "negative value", ""),
            )
            if count
        ]
        if changes:
            warn(f"{' and '.join(changes)}, of {len(keep)} rows in the profile")
        if profile.height_km[-1] < 10 or profile.peak_height_km > 2000:
            warn(
                f"a peak at {profile.peak_height_km:g} km is no ionosphere's; check that the "
                f"file gives heights above the ground in {self.height_unit}"
            )
        return profile

    def _refuse(self, wrong: Bools, given: list[float], unit: str) -> None:
        for row in np.flatnonzero(wrong)[:1]:
            where = f"line {self.lines[row]}" if self.lines else f"row {row + 1}"
            raise InputError(
                f"{where}: {given[row]:g} {unit} is far too much for an ionosphere; "
                "correct it, or give the right unit with --units"
            )


def warn(message: str) -> None:
    """Tell the user something about their file."""
    warnings.warn(message, PoeverleinWarning, stacklevel=4)


def _all_nines(values: Floats) -> Bools:
    """999, 9999, 999.9 and their like."""
    size = np.nan_to_num(abs(values)).clip(1, _HUGE_FILL)
    gap = 10 ** np.ceil(np.log10(size)) - size
    return np.asarray((size > 900) & (size < 1e13) & (gap > 0) & (gap <= 1))


def _is_fill(values: Floats) -> Bools:
    """Missing, huge, −1, or all nines and quite unlike the real values on either side."""
    fill = ~(abs(values) < _HUGE_FILL) | (values == -1)
    nines = _all_nines(values) & ~fill
    real = np.flatnonzero(~fill & ~nines)
    if len(real) == 0:
        return np.asarray(fill | nines)
    expected = np.interp(np.arange(len(values)), real, values[real])
    return np.asarray(fill | (nines & ((values > 2 * expected) | (values < expected / 2))))
