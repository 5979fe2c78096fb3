"""One record's rows as the file has them, and how they become a profile."""

import warnings
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from poeverlein.arrays import Bools, Floats
from poeverlein.display import Tabular
from poeverlein.errors import InputError, PoeverleinWarning
from poeverlein.files.profiles.edges import Cut
from poeverlein.files.profiles.units import M3_PER, MHZ_PER, Unit
from poeverlein.medium.profiles import MAX_DENSITY_M3, MAX_HEIGHT_KM, TabulatedProfile

LARGEST_LOGARITHM = 30.0
"""A natural logarithm of a density in m⁻³ stays below this."""

_HUGE_FILL = 1e19
_STRAY_SHARE = 0.2
"""A wrong unit spoils most rows, and noise fewer than this."""
_HIGHEST_PEAK_KM = 800.0
"""The F layer rises so high only over the equator, in great storms."""
_ORBIT_KM = 6000.0
"""Heights beyond this are likelier to be radii, or metres."""
_DENSEST_PEAK_M3 = 8e12
"""25 MHz, more than the strongest F layers reach."""


@dataclass(frozen=True, eq=False, repr=False)
class MeasuredTrace(Tabular):
    """An ionosonde's scaled echoes from one layer in one mode."""

    layer: str
    mode: str
    frequency_mhz: Floats
    virtual_height_km: Floats


@dataclass(frozen=True)
class Station:
    """What a file tells beside the profile."""

    gyrofrequency_mhz: float | None = None
    dip_deg: float | None = None
    traces: tuple[MeasuredTrace, ...] = ()
    notes: tuple[str, ...] = ()

    @classmethod
    def of_ionosonde(cls, gyro_mhz: float, dip_deg: float, traces: list[MeasuredTrace]) -> Self:
        """Without fill values: a field that is not the Earth's, and echoes from nowhere."""
        kept = []
        for trace in traces:
            frequency, virtual = trace.frequency_mhz, trace.virtual_height_km
            if len(virtual) == len(frequency):
                real = (virtual > 0) & (virtual < 9999) & (frequency > 0.1) & (frequency < 100)
                if real.any():
                    kept.append(
                        MeasuredTrace(trace.layer, trace.mode, frequency[real], virtual[real])
                    )
        if 0 < gyro_mhz < 3 and abs(dip_deg) <= 90:
            return cls(gyro_mhz, dip_deg, tuple(kept))
        return cls(traces=tuple(kept))


@dataclass(frozen=True, eq=False)
class Rows:
    """One record's heights and values, with NaN for what the file marks as missing."""

    heights: Floats
    values: Floats
    lines: list[int]
    """Where each row stands in the file; empty for a binary one."""
    height_unit: Unit
    value_unit: Unit
    station: Station = field(default_factory=Station)
    cautions: list[str] = field(default_factory=list)

    def profile(self, cut: Cut) -> TabulatedProfile:
        """Convert the units, cut, and clear out fill values with one warning."""
        real = (self.heights >= 0) & ~is_fill(self.heights) & ~self._lacks_value()
        heights = self.height_unit.in_km(np.where(real, self.heights, 0))
        densities = self.value_unit.in_m3(np.where(real, self.values, 0))
        keep = real & cut.keeps(np.where(real, heights, np.nan))
        self._refuse(keep & (heights > MAX_HEIGHT_KM), self.heights, self.height_unit)
        self._refuse(keep & (densities > MAX_DENSITY_M3), self.values, self.value_unit)
        if keep.sum() < 2 or not densities[keep].any():
            raise InputError(
                f"it holds no profile ({int((densities[keep] > 0).sum())} of {len(keep)} rows "
                "have a height and a density above zero); give at least two"
            )
        self._check_for_logarithms(densities[keep].max())
        profile = TabulatedProfile(heights[keep], densities[keep])
        for caution in self.cautions:
            warn(caution)
        negative = keep & (self.values < 0) & (densities == 0)
        _report_changes(int((~real).sum()), int(negative.sum()), len(keep))
        self._check_the_peak(profile)
        return profile

    def _lacks_value(self) -> Bools:
        lacking = is_fill(self.values)
        if self.value_unit.base:
            lacking |= np.isin(abs(self.values), (99, 99.9, 99.99, 99.999)) | _all_nines(
                self.values
            )
        elif self.value_unit.name in MHZ_PER:
            lacking |= _all_nines(self.values) & (
                self.value_unit.in_m3(np.nan_to_num(self.values)) > MAX_DENSITY_M3
            )
        return lacking

    def _refuse(self, wrong: Bools, given: Floats, unit: Unit) -> None:
        for row in np.flatnonzero(wrong)[:1]:
            where = f"line {self.lines[row]}" if self.lines else f"row {row + 1}"
            is_stray = given is self.values and wrong.mean() < _STRAY_SHARE
            height_km = self.height_unit.in_km(self.heights[row : row + 1])[0]
            remedy = (
                f"cut off the noise at {height_km:g} km with --heights LOW:HIGH"
                if is_stray
                else "give the right unit with --units"
            )
            raise InputError(
                f"{where}: {given[row]:g} {unit} is far too much for an ionosphere; "
                f"correct it, or {remedy}"
            )

    def _check_for_logarithms(self, peak_m3: float) -> None:
        unit = self.value_unit
        if unit.name in M3_PER and not unit.base:
            peak = peak_m3 / M3_PER[unit.name]
            doubt = (
                f"its densities reach only {peak:.4g} {unit}; if they are logarithms or plasma "
                f"frequencies, say so with --units {self.height_unit},log-{unit} or "
                f"--units {self.height_unit},MHz"
            )
            if peak_m3 < LARGEST_LOGARITHM:
                raise InputError(doubt)
            if peak < LARGEST_LOGARITHM:  # the lowest D region may be that thin
                warn(doubt)

    def _check_the_peak(self, profile: TabulatedProfile) -> None:
        peak_km = profile.peak_height_km
        has_rows_below = profile.height_km[1] < _HIGHEST_PEAK_KM
        if peak_km > _HIGHEST_PEAK_KM and has_rows_below and profile.height_km[-1] < _ORBIT_KM:
            warn(
                f"the largest density is at {peak_km:g} km, above any layer's peak; if it is "
                "noise, cut it off, as with --heights :600"
            )
        elif profile.height_km[-1] < 10 or peak_km > 2000:
            warn(
                f"a peak at {peak_km:g} km is no ionosphere's; check that the file gives heights "
                f"above the ground in {self.height_unit}"
            )
        if profile.peak_density_m3 > _DENSEST_PEAK_M3 and peak_km <= _HIGHEST_PEAK_KM:
            warn(
                f"a peak of {profile.peak_density_m3:.3g} m-3 is very dense for an ionosphere; "
                f"check that the values are in {self.value_unit}"
                + ", and not angular frequencies"
                * (self.value_unit.name in MHZ_PER)
            )


def _report_changes(dropped: int, zeroed: int, rows: int) -> None:
    changes = [
        f"{verb} {count} {noun}{'s' * (count > 1)}{what}"
        for verb, count, noun, what in (
            ("dropped", dropped, "row", " with a fill value"),
            ("zeroed", zeroed, "negative value", ""),
        )
        if count
    ]
    if changes:
        warn(f"{' and '.join(changes)}, of {rows} rows in the profile")


def warn(message: str) -> None:
    """Tell the user something about their file."""
    warnings.warn(message, PoeverleinWarning, stacklevel=4)


def _all_nines(values: Floats) -> Bools:
    """999, 9999, 999.9 and their like."""
    size = np.nan_to_num(abs(values)).clip(1, _HUGE_FILL)
    gap = 10 ** np.ceil(np.log10(size)) - size
    return np.asarray((size > 900) & (size < 1e13) & (gap > 0) & (gap <= 1))


def is_fill(values: Floats) -> Bools:
    """Missing, huge, −1, or all nines and quite unlike the real values on either side."""
    fill = ~(abs(values) < _HUGE_FILL) | (values == -1)
    nines = _all_nines(values) & ~fill
    real = np.flatnonzero(~fill & ~nines)
    if len(real) == 0:
        return np.asarray(fill | nines)
    expected = np.interp(np.arange(len(values)), real, values[real])
    return np.asarray(fill | (nines & ((values > 2 * expected) | (values < expected / 2))))
