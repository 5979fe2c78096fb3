"""One record's rows as the file has them, and how they become a profile."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from poeverlein.arrays import Bools, Floats, array_dataclass
from poeverlein.display import Tabular
from poeverlein.errors import InputError, warn
from poeverlein.files.profiles import trimming, words
from poeverlein.files.profiles.units import M3_PER, MHZ_PER, Unit
from poeverlein.medium.profiles import MAX_DENSITY_M3, MAX_HEIGHT_KM, TabulatedProfile

LARGEST_LOGARITHM = 30.0
"""A natural logarithm of a density in m⁻³ stays below this."""

_HUGE_FILL = 1e19
"""Formats mark missing values by numbers such as 1e20 and 9.97e36."""
_LOGARITHMIC_FILLS = 99, 99.9, 99.99, 99.999
_STRAY_SHARE = 0.2
"""A wrong unit spoils most rows, and noise fewer than this."""
_HIGHEST_PEAK_KM = 800.0
"""The F layer rises so high only over the equator, in great storms."""
_ORBIT_KM = 6000.0
"""Heights beyond this are likelier to be radii, or metres."""
_LOWEST_TOP_KM, _NO_PEAK_KM = 10.0, 2000.0
"""A table that ends below the first, or peaks above the second, has its heights in a wrong unit."""
_NEAR_THE_PEAK = 0.81
"""In density, which is 0.9 in frequency."""
DENSEST_PEAK_M3 = 8e12
"""25 MHz, more than the strongest F layers reach."""
_LONGEST_LABEL = 70
_BLANK = r"[\s\x00-\x1f\x7f-\x9f\u200b-\u200f\u202a-\u202e\u2060-\u2069\ud800-\udfff]+"


@array_dataclass
class MeasuredTrace(Tabular):
    """An ionosonde's scaled echoes from one layer in one mode.

    Attributes
    ----------
    layer : str
        "E", "F1", "F2" or "F".
    mode : str
        "O" for the ordinary wave, or "X" for the extraordinary one.
    frequency_mhz : numpy.ndarray
        The frequency of each echo, in MHz.
    virtual_height_km : numpy.ndarray
        Its virtual height, which is half its group path, in km.
    """

    layer: str
    mode: str
    frequency_mhz: Floats
    virtual_height_km: Floats


class Station(NamedTuple):
    """What a file tells beside the profile."""

    gyrofrequency_mhz: float | None = None
    dip_deg: float | None = None
    traces: tuple[MeasuredTrace, ...] = ()
    notes: tuple[str, ...] = ()


class Rows(NamedTuple):
    """One record's heights and values, with NaN for what the file marks as missing."""

    heights: Floats
    values: Floats
    height_unit: Unit
    value_unit: Unit
    columns: tuple[str, str]
    """The names of the two."""
    station: Station
    cautions: Sequence[str] = ()
    lines: Sequence[int] = ()
    """Where each row stands in the file, if that is text."""

    def profile(self, cut: trimming.Cut) -> TabulatedProfile:
        """Convert the units, cut, and clear out fill values with one warning."""
        for caution in self.cautions:
            warn(caution)
        heights = self.height_unit.in_km(self.heights)
        densities = self.value_unit.in_m3(self.values)
        real = (heights >= 0) & ~is_fill(self.heights) & ~is_fill(self.values)
        if self.value_unit.base:
            real &= ~np.isin(abs(self.values), _LOGARITHMIC_FILLS) & ~_all_nines(self.values)
        elif self.value_unit.name in MHZ_PER:
            real &= ~_all_nines(self.values) | (densities <= MAX_DENSITY_M3)
        keep = cut.keeps(np.where(real, heights, np.nan))

        wrong = keep & ((heights > MAX_HEIGHT_KM) | (densities > MAX_DENSITY_M3))
        if wrong.any():
            row = int(wrong.argmax())
            remedy = "give the right unit with --units"
            if wrong.mean() < _STRAY_SHARE:
                remedy = f"cut off the noise at {heights[row]:g} km with --heights LOW:HIGH"
            raise InputError(
                f"{place(self.lines, row)}: {self.values[row]:g} {self.value_unit} is far too "
                f"much for an ionosphere at {self.heights[row]:g} {self.height_unit}; correct it, "
                f"or {remedy}"
            )
        if keep.sum() < 2 or not densities[keep].any():
            raise InputError(
                f"it holds no profile ({np.sum(densities[keep] > 0)} of {len(keep)} rows "
                "have a height and a density above zero); give at least two"
            )
        self._check_for_logarithms(densities[keep].max())
        profile = TabulatedProfile(heights[keep], densities[keep])
        changes = []
        if dropped := np.sum(~real):
            changes.append(f"dropped {dropped} row{'s' if dropped > 1 else ''} with a fill value")
        if zeroed := np.sum(keep & (self.values < 0) & (densities == 0)):
            changes.append(f"zeroed {zeroed} negative value{'s' if zeroed > 1 else ''}")
        if changes:
            warn(f"{' and '.join(changes)}, of {len(keep)} rows in the profile")
        self._check_the_peak(profile)
        self._check_for_a_trace(profile)
        return profile

    def _check_for_logarithms(self, peak_m3: float) -> None:
        unit = self.value_unit
        if unit.name in M3_PER and not unit.base:
            peak = peak_m3 / M3_PER[unit.name]
            message = (
                f"its densities reach only {peak:.4g} {unit}; if they are logarithms or plasma "
                f"frequencies, say so with --units {self.height_unit},log-{unit} or "
                f"--units {self.height_unit},MHz; if they are scaled, with a unit like 1e11{unit}"
            )
            if peak_m3 < LARGEST_LOGARITHM:
                raise InputError(message)
            if peak < LARGEST_LOGARITHM:  # the lowest D region may be that thin
                warn(message)

    def _check_the_peak(self, profile: TabulatedProfile) -> None:
        peak_km, heights = profile.peak_height_km, profile.height_km
        if heights[1] < _HIGHEST_PEAK_KM < peak_km and heights[-1] < _ORBIT_KM:
            warn(
                f"the largest density is at {peak_km:g} km, above any layer's peak; if it is "
                "noise, cut it off, as with --heights :600"
            )
        elif heights[-1] < _LOWEST_TOP_KM or peak_km > _NO_PEAK_KM:
            warn(
                f"a peak at {peak_km:g} km is no ionosphere's; check that the file gives heights "
                f"above the ground in {self.height_unit}"
            )
        if profile.peak_density_m3 > DENSEST_PEAK_M3 and peak_km <= _HIGHEST_PEAK_KM:
            warn(
                f"a peak of {profile.peak_density_m3:.3g} m-3 is very dense for an ionosphere; "
                f"check that the values are in {self.value_unit}, and not angular frequencies"
            )

    def _check_for_a_trace(self, profile: TabulatedProfile) -> None:
        """Frequencies that are not called the plasma's, and that do not fall again with height."""
        height, value = self.columns
        is_named = words.says(value, words.ELECTRONS) or words.says(height, "true|real|wahre?")
        rises = profile.density_m3[-1] > _NEAR_THE_PEAK * profile.peak_density_m3
        steps = np.diff(self.values[~is_fill(self.values)])
        is_swept = all(steps >= 0) or all(steps <= 0)
        if self.value_unit.name in MHZ_PER and (rises or is_swept) and not is_named:
            warn(
                "these may be an ionogram's virtual heights, which are no profile; if they are "
                "true heights, name the other column 'plasma frequency'"
            )


class Record(NamedTuple):
    """One profile of a file. It is judged only when read, so a bad one does not block the rest."""

    label: str
    read: Callable[[], Rows]


def place(lines: Sequence[int], row: int) -> str:
    """A row, as the user would look for it."""
    return f"line {lines[row]}" if lines else f"row {row + 1}"


def printable(*parts: str) -> str:
    """One short line of a file's own words, without the characters that steer a terminal."""
    return re.sub(_BLANK, " ", ", ".join(filter(None, parts))).strip()[:_LONGEST_LABEL]


def _all_nines(values: Floats) -> Bools:
    """999, 9999, 999.9 and their like: at most 1 below a power of ten, from 1e3 to 1e13."""
    size = np.nan_to_num(abs(values)).clip(1, _HUGE_FILL)
    gap = 10 ** np.ceil(np.log10(size)) - size
    return np.asarray((size > 900) & (size < 1e13) & (gap > 0) & (gap <= 1))


def is_fill(values: Floats) -> Bools:
    """Missing, huge, −1, or all nines and quite unlike the real values on either side."""
    fill = ~(abs(values) < _HUGE_FILL) | (values == -1)
    nines = _all_nines(values) & ~fill
    real = np.flatnonzero(~fill & ~nines)
    if len(real):
        expected = np.interp(np.arange(len(values)), real, values[real])
        nines &= (values > 2 * expected) | (values < expected / 2)
    return np.asarray(fill | nines)
