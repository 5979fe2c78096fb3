"""The options that make a set-up and launch rays in it."""

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import poeverlein as pv
from poeverlein import PAPER, InputError, Setup, TabulatedProfile
from poeverlein.arrays import Floats
from poeverlein.cli.options import Options, option
from poeverlein.cli.output import say
from poeverlein.cli.parsing import (
    DECIMALS,
    choice,
    degrees,
    fixed_numbers,
    height_range,
    not_both,
    numbers,
)
from poeverlein.cli.progress import progress_bar
from poeverlein.errors import number, warn
from poeverlein.files.json_and_csv import LAYER_KINDS
from poeverlein.files.profiles.trimming import Cut
from poeverlein.medium.collisions import Collisions, check_collisions
from poeverlein.medium.constants import LIGHT_M_MHZ, plasma_mhz
from poeverlein.medium.earth import EARTH_RADIUS_KM, RADIUS_LIMITS_KM
from poeverlein.medium.setup import FREQUENCY_LIMITS_MHZ, MAX_FIELD_NT
from poeverlein.places.coordinates import Place
from poeverlein.rays.launch import check_incidences

_NT_PER_GAUSS = 1e5
_NT_PER_MICROTESLA = 1e3
_MOST_FREQUENCIES = 100_000
"""More than any command sweeps, so that it only guards against a range without end."""

_LAYER_FORMS = (
    "linear:MHZ,KM,BASE_KM, parabolic:MHZ,PEAK_KM,HALF_THICKNESS_KM, "
    "quasi-parabolic:MHZ,PEAK_KM,HALF_THICKNESS_KM or chapman:MHZ,PEAK_KM,SCALE_KM"
)


class WaveOptions(Options):
    """The frequency and the field."""

    frequency_mhz: str | None = option("--frequency-mhz MHZ", "The frequency.  [default: 3.75]")
    wavelength_m: str | None = option("--wavelength-m M", "In place of --frequency-mhz.")
    field_nt: float | None = option("--field-nt NT", "Its strength; 0 for none.  [default: 50000]")
    field_gauss: float | None = option("--field-gauss G", "In place of --field-nt.")
    dip: float | None = option("--dip DEG", "Positive where it points down.  [default: 65]")

    def frequencies(self, most: int = _MOST_FREQUENCIES) -> list[float]:
        """The frequencies asked for, if any."""
        not_both("--frequency-mhz", self.frequency_mhz, "--wavelength-m", self.wavelength_m)
        if self.frequency_mhz is not None:
            given = numbers("--frequency-mhz", self.frequency_mhz, most)
            return [number("--frequency-mhz", f, *FREQUENCY_LIMITS_MHZ, "MHz") for f in given]
        if self.wavelength_m is not None:
            longest, shortest = (LIGHT_M_MHZ / f for f in FREQUENCY_LIMITS_MHZ)
            given = numbers("--wavelength-m", self.wavelength_m, most)
            lengths = (number("--wavelength-m", w, shortest, longest, "m") for w in given)
            # Without the last digit's rounding, so that 100 m is the very same as 2.99792458 MHz.
            return [float(f"{LIGHT_M_MHZ / length:.15g}") for length in lengths]
        return []

    @cached_property
    def changes(self) -> dict[str, Any]:
        """The fields of a `Setup` that these options give. Of several frequencies, the first."""
        changes = {}
        if frequencies := self.frequencies():
            changes["frequency_mhz"] = frequencies[0]
        not_both("--field-nt", self.field_nt, "--field-gauss", self.field_gauss)
        if self.field_nt is not None:
            changes["field_nt"] = field = number("--field-nt", self.field_nt, 0, MAX_FIELD_NT, "nT")
            if 0 < field < 1:
                warn(f"{field:g} nT is next to no field; for gauss, use --field-gauss")
            elif 0 < field < _NT_PER_MICROTESLA:
                warn(
                    f"{field:g} nT is next to no field; for {field:g} microtesla, give "
                    f"--field-nt {field * _NT_PER_MICROTESLA:g}"
                )
        if self.field_gauss is not None:
            changes["field_nt"] = _NT_PER_GAUSS * number(
                "--field-gauss", self.field_gauss, 0, MAX_FIELD_NT / _NT_PER_GAUSS, "gauss"
            )
        if self.dip is not None:
            changes["dip_deg"] = number("--dip", self.dip, -90, 90, "degrees")
        return changes

    def not_given(self, **words: str) -> list[str]:
        """Of the words for fields of a `Setup`, those for the fields that no option has given."""
        return [text for name, text in words.items() if name not in self.changes]

    def setup(self, base: Setup = PAPER, *, sweep: bool = False) -> Setup:
        """`base` with whatever the options change. A `sweep` may ask for several frequencies."""
        if (count := len(self.frequencies())) > 1 and not sweep:
            raise InputError(
                f"{count} frequencies are given; this command takes one, with a decimal point"
            )
        return replace(base, **self.changes)


class ProfileOptions(Options):
    """A table of the ionosphere, from a file or from the model of a place."""

    profile: Path | None = option(
        "--profile FILE", "A table, or an instrument's or a model's file."
    )
    record: int | None = option("--record N", "Which record of the file, from 1.")
    columns: str | None = option(
        "--columns H,N", "The file's height and density columns, by number or name."
    )
    units: str | None = option(
        "--units H,N",
        "Their units: km or m, then m-3, cm-3, MHz, kHz, Hz, rad/s, log-m-3 or log-cm-3.",
    )
    heights: str | None = option(
        "--heights LOW:HIGH", "Keep only these km of the table: 90:600, 90: or :600."
    )
    place: str | None = option(
        "--place LAT,LON",
        "Take the field from IGRF at 48.1,11.6 or 33.9S,18.4E or JN58td. Needs --date.",
    )
    date: str | None = option("--date DATE", "1948-05-14T12:00, in UT; a bare date means 12:00.")
    f107: float | None = option(
        "--f107 SFU", "At a place, take the profile from the IRI model for this 10.7 cm solar flux."
    )

    @cached_property
    def file(self) -> "pv.ProfileFile | None":
        """The profile file, if one is given."""
        if self.profile is None:
            if (self.record, self.columns, self.units) != (None, None, None):
                raise InputError("--record, --columns and --units describe a file; add --profile")
            return None
        with progress_bar("Reading"):
            return pv.read_profile(
                self.profile,
                record=self.record,
                columns=self.columns,
                units=self.units,
                heights_km=height_range(self.heights),
            )

    def applied_to(self, base: Setup) -> tuple[Setup, str | None]:
        """`base` changed by the file and then by the place, and which of them gave the field."""
        source = None
        if self.file:
            say(f"note: {self.profile}: {what_was_read(self.file)}")
            base = self.file.applied_to(base)
            source = None if self.file.dip_deg is None else "the file"
        if located := self.located(base):
            return self.cut(located), "IGRF"
        if self.date is not None or self.f107 is not None:
            raise InputError("--date and --f107 describe a place; add --place LAT,LON")
        return base, source

    def located(self, base: Setup) -> Setup | None:
        """`base` with the place's field, and with its ionosphere if the solar flux is given."""
        if self.place is None:
            return None
        place = Place.of("--place", self.place)
        if self.date is None:
            raise InputError("--place needs a date; add --date 1948-05-14T12:00")
        return pv.at_place(base, *place, self.date, self.f107)

    def cut(self, setup: Setup) -> Setup:
        """The set-up with only `--heights` of the model's profile."""
        cut = Cut.of(height_range(self.heights))
        if self.f107 is not None and isinstance(setup.profile, TabulatedProfile):
            return replace(setup, profile=cut.applied_to(setup.profile))
        return setup


class SetupOptions(WaveOptions, ProfileOptions):
    """The frequency, the field, the ionosphere and the ground."""

    layer: list[str] | None = option(
        "--layer KIND:A,B,C",
        "\b\nIn place of the paper's linear layer, one of\n"
        "  linear:MHZ,KM,BASE_KM\n"
        "  parabolic:MHZ,PEAK_KM,HALF_THICKNESS_KM\n"
        "  quasi-parabolic:MHZ,PEAK_KM,HALF_THICKNESS_KM\n"
        "  chapman:MHZ,PEAK_KM,SCALE_KM\n"
        "Repeat it to add layers up.",
    )
    earth: str | None = option("--earth flat|curved", "The ground.  [default: flat]")
    earth_radius_km: float | None = option(
        "--earth-radius-km KM", f"Implies --earth curved.  [default: {EARTH_RADIUS_KM:g}]"
    )
    collisions: str | None = option(
        "--collisions NUMBER|standard|FILE",
        "Per second: a constant, Jones and Stephenson's model, or a table against km.",
    )

    @property
    def inputs(self) -> list[object]:
        """The values that may be files to read, which no result may overwrite."""
        return [self.profile, self._collisions_given]

    def setup(self, base: Setup = PAPER, *, sweep: bool = False) -> Setup:
        """The file overrules `base`, the place overrules the file, and options overrule all."""
        super().setup(base, sweep=sweep)  # refuse a bad value before any file is read
        base = replace(base, earth_radius_km=self._radius_km(), collisions=self._collisions())
        not_both("--profile", self.profile, "--f107", self.f107)
        has_table = self.profile is not None or self.f107 is not None
        if self.heights is not None and not has_table:
            raise InputError("--heights cuts a table; add --profile, or --place with --f107")
        layers = [_layer(text) for text in self.layer or ()]
        base, source = self.applied_to(base)
        if has_table or not layers:
            layers.append(base.profile)
        profile = pv.LayerSum(tuple(layers)) if len(layers) > 1 else layers[0]
        setup = replace(base, profile=profile, **self.changes)
        taken = self.not_given(
            field_nt=f"gyrofrequency {setup.gyrofrequency_mhz:.4g} MHz",
            dip_deg=f"dip {setup.dip_deg:.4g} degrees",
        )
        if source and taken:
            say(f"note: using {' and '.join(taken)} from {source}")
        if source == "IGRF" and not (has_table or self.layer):
            warn(
                f"{'--place' if self.place else 'the midpoint'} sets only the field; the "
                "ionosphere is still the paper's endless layer, "
                "which reflects every frequency; add --f107, --profile or --layer"
            )
        return setup

    def _radius_km(self) -> float | None:
        usual = "flat" if self.earth_radius_km is None else "curved"
        shape = choice("--earth", self.earth or usual, ("flat", "curved"))
        if self.earth_radius_km is None:
            return EARTH_RADIUS_KM if shape == "curved" else None
        if shape == "flat":
            raise InputError("a flat Earth has no radius; leave out --earth or --earth-radius-km")
        radius = number("--earth-radius-km", self.earth_radius_km, *RADIUS_LIMITS_KM, "km")
        if math.isclose(radius, 1e3 * EARTH_RADIUS_KM, rel_tol=0.01):
            warn(f"a radius of {radius:.0f} km is all but flat; was it meant in metres?")
        return radius

    @property
    def _collisions_given(self) -> float | str | Path:
        text = "0" if self.collisions is None else self.collisions
        try:
            return float(text)
        except ValueError:
            return "standard" if text.lower() == "standard" else Path(text)

    def _collisions(self) -> Collisions:
        given = self._collisions_given
        if not isinstance(given, Path):
            return check_collisions(given)
        if not os.path.lexists(given):
            raise InputError(
                f"--collisions is {self.collisions!r:.60}; give a number per second like 1e4, "
                "standard, or a file that exists"
            )
        from poeverlein.files.collisions import table_and_rows

        table, rows = table_and_rows(given)
        peak, height = max(zip(table.per_second, table.height_km, strict=True))
        read = columns_read(rows.columns, (rows.height_unit, rows.value_unit))
        say(f"note: {given}: read {read}; peak {peak:.5g} per second at {height:g} km")
        return table


class LaunchOptions(SetupOptions):
    """The set-up, and the directions in which to launch."""

    incidence: str | None = option(
        "--incidence DEG",
        "From the vertical: 24.1, a list 0,5,10 or a range 0:60:0.5.  [default: 0]",
    )
    elevation: str | None = option("--elevation DEG", "From the horizon, in place of --incidence.")
    azimuth: float = option("--azimuth DEG", "Clockwise from magnetic north.", 0.0)

    def angles(self, most: int, default: str = "0") -> Floats:
        """The angles of incidence that `--incidence` or `--elevation` asks for."""
        not_both("--incidence", self.incidence, "--elevation", self.elevation)
        if self.elevation is None:
            text = default if self.incidence is None else self.incidence
            return check_incidences(degrees("--incidence", text, most))
        raised = degrees("--elevation", self.elevation, most)
        if len(wrong := raised[(raised <= 0) | (raised > 90)]):
            raise InputError(f"--elevation is {wrong[0]:g}; give an angle above 0 and up to 90")
        return check_incidences((90 - raised).round(DECIMALS))


def what_was_read(file: "pv.ProfileFile") -> str:
    """A file's two columns and its peak, in words."""
    return f"read {columns_read(file.columns, file.units)}; {peak_of(file.profile)}"


def columns_read(names: Sequence[str], units: Sequence[object]) -> str:
    """The two columns with their units. The quotes show a file's control characters as text."""
    return f"{names[0][:60]!r} in {units[0]} and {names[1][:60]!r} in {units[1]}"


def peak_of(table: TabulatedProfile) -> str:
    """The peak, in words."""
    return (
        f"peak {table.peak_density_m3:.5g} m-3 ({plasma_mhz(table.peak_density_m3):.3f} MHz) at "
        f"{table.peak_height_km:g} km"
    )


def _layer(text: str) -> pv.Profile:
    kind, _, values = text.partition(":")
    if kind.lower() not in LAYER_KINDS:
        raise InputError(f"--layer is {text!r:.40}; give {_LAYER_FORMS}")
    return LAYER_KINDS[kind.lower()](*fixed_numbers("--layer", values, _LAYER_FORMS, 3))
