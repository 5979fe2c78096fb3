"""The options that make a set-up. They are declared once here, and join each command's own."""

import functools
import inspect
import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from poeverlein.cli import options
from poeverlein.cli.output import say
from poeverlein.cli.progress import progress_bar
from poeverlein.errors import InputError, number
from poeverlein.files.profiles.trimming import Cut
from poeverlein.files.results import LAYER_KINDS
from poeverlein.medium.collisions import Collisions, check_collisions
from poeverlein.medium.constants import DENSITY_PER_MHZ2, LIGHT_M_MHZ
from poeverlein.medium.earth import EARTH_RADIUS_KM, RADIUS_LIMITS_KM
from poeverlein.medium.profiles import LayerSum, Profile, TabulatedProfile
from poeverlein.medium.setup import FREQUENCY_LIMITS_MHZ, MAX_FIELD_NT, Setup
from poeverlein.paper.case import PAPER
from poeverlein.places.coordinates import Place
from poeverlein.places.models import at_place

if TYPE_CHECKING:
    from poeverlein.files.profiles.reader import ProfileFile

_NT_PER_GAUSS = 1e5
_NT_PER_MICROTESLA = 1e3
_LAYER_FORMS = (
    "linear:MHZ,KM,BASE_KM, parabolic:MHZ,PEAK_KM,HALF_THICKNESS_KM, "
    "quasi-parabolic:MHZ,PEAK_KM,HALF_THICKNESS_KM or chapman:MHZ,PEAK_KM,SCALE_KM"
)


@dataclass(frozen=True)
class WaveOptions:
    """The frequency and the field."""

    frequency_mhz: Annotated[
        str | None,
        Option("--frequency-mhz", metavar="MHZ", help="The wave's frequency.  [default: 3.75]"),
    ] = None
    wavelength_m: Annotated[
        str | None, Option("--wavelength-m", metavar="M", help="In place of --frequency-mhz.")
    ] = None
    field_nt: Annotated[
        float | None,
        Option(
            "--field-nt", metavar="NT", help="The field's strength; 0 for none.  [default: 50000]"
        ),
    ] = None
    field_gauss: Annotated[
        float | None, Option("--field-gauss", metavar="G", help="In place of --field-nt.")
    ] = None
    dip: Annotated[
        float | None,
        Option("--dip", metavar="DEG", help="Positive where the field points down.  [default: 65]"),
    ] = None

    def frequencies(self, most: int) -> list[float]:
        """The frequencies asked for, if any."""
        options.not_both("--frequency-mhz", self.frequency_mhz, "--wavelength-m", self.wavelength_m)
        if self.frequency_mhz is not None:
            given = options.numbers("--frequency-mhz", self.frequency_mhz, most)
            return [number("--frequency-mhz", f, *FREQUENCY_LIMITS_MHZ, "MHz") for f in given]
        if self.wavelength_m is not None:
            longest, shortest = (LIGHT_M_MHZ / f for f in FREQUENCY_LIMITS_MHZ)
            given = options.numbers("--wavelength-m", self.wavelength_m, most)
            lengths = (number("--wavelength-m", w, shortest, longest, "m") for w in given)
            # Without the last digit's rounding, so that 100 m is the very same as 2.99792458 MHz.
            return [float(f"{LIGHT_M_MHZ / length:.15g}") for length in lengths]
        return []

    def left_to_defaults(self, setup: Setup) -> str:
        """In words, what of the wave and the field no option has given."""
        values = {
            f"{setup.frequency_mhz:g} MHz (--frequency-mhz)": (
                self.frequency_mhz,
                self.wavelength_m,
            ),
            f"{setup.field_nt:.0f} nT (--field-nt)": (self.field_nt, self.field_gauss),
            f"a dip of {setup.dip_deg:.4g} degrees (--dip)": (self.dip,),
        }
        return ", ".join(text for text, given in values.items() if set(given) == {None})

    def setup(self, base: Setup = PAPER, *, sweep: bool = False) -> Setup:
        """`base` with whatever the options change. A `sweep` may ask for several frequencies."""
        frequencies = self.frequencies(10**5)
        if len(frequencies) > 1 and not sweep:
            raise InputError(
                f"{len(frequencies)} frequencies are given; this command takes one, "
                "with a decimal point"
            )
        options.not_both("--field-nt", self.field_nt, "--field-gauss", self.field_gauss)
        field = (
            base.field_nt
            if self.field_nt is None
            else number("--field-nt", self.field_nt, 0, MAX_FIELD_NT, "nT")
        )
        if self.field_nt is not None and 0 < field < 1:
            options.caution(f"{field:g} nT is next to no field; for gauss, use --field-gauss")
        elif self.field_nt is not None and 0 < field < _NT_PER_MICROTESLA:
            options.caution(
                f"{field:g} nT is next to no field; for {field:g} microtesla, give "
                f"--field-nt {field * _NT_PER_MICROTESLA:g}"
            )
        if self.field_gauss is not None:
            field = _NT_PER_GAUSS * number(
                "--field-gauss", self.field_gauss, 0, MAX_FIELD_NT / _NT_PER_GAUSS, "gauss"
            )
        dip = base.dip_deg if self.dip is None else number("--dip", self.dip, -90, 90, "degrees")
        return replace(
            base, frequency_mhz=[*frequencies, base.frequency_mhz][0], field_nt=field, dip_deg=dip
        )


@dataclass(frozen=True)
class SetupOptions(WaveOptions):
    """The frequency, the field, the ionosphere and the ground."""

    profile: Annotated[
        Path | None,
        Option(
            "--profile",
            metavar="FILE",
            help="A table, or an instrument's or a model's file.  [default: the paper's layer]",
        ),
    ] = None
    record: options.Record = None
    columns: options.Columns = None
    units: options.Units = None
    heights: options.Heights = None
    layer: Annotated[
        list[str] | None,
        Option(
            "--layer", metavar="KIND:A,B,C", help=f"{_LAYER_FORMS}. Repeat it to add layers up."
        ),
    ] = None
    place: options.Place = None
    date: options.Date = None
    f107: options.SolarFlux = None
    earth: Annotated[
        str | None, Option("--earth", metavar="flat|curved", help="The ground.  [default: flat]")
    ] = None
    earth_radius_km: Annotated[
        float | None,
        Option(
            "--earth-radius-km",
            metavar="KM",
            help=f"Implies --earth curved.  [default: {EARTH_RADIUS_KM:g}]",
        ),
    ] = None
    collisions: Annotated[
        str | None,
        Option(
            "--collisions",
            metavar="NUMBER|standard|FILE",
            help="Per second: a constant, Jones and Stephenson's model, or a table against km.",
        ),
    ] = None

    @property
    def inputs(self) -> list[Path | None]:
        """The files that are read, which no result may overwrite."""
        return [self.profile, self._collision_file]

    @property
    def _collision_file(self) -> Path | None:
        if self.collisions is None or self.collisions.lower() == "standard":
            return None
        try:
            float(self.collisions)
        except ValueError:
            return Path(self.collisions)
        return None

    def _collisions(self) -> Collisions:
        if (file := self._collision_file) is None:
            text = (self.collisions or "0").lower()
            return check_collisions(text if text == "standard" else float(text))
        if not os.path.lexists(file):
            raise InputError(
                f"--collisions is {self.collisions!r:.60}; give a number per second like 1e4, "
                "standard, or a file that exists"
            )
        from poeverlein.files.collisions import table_and_rows

        table, rows = table_and_rows(file)
        peak, height = max(zip(table.per_second, table.height_km, strict=True))
        read = columns_read(rows.columns, (rows.height_unit, rows.value_unit))
        say(f"note: {file}: read {read}; peak {peak:.5g} per second at {height:g} km")
        return table

    @functools.cached_property
    def file(self) -> "ProfileFile | None":
        """The profile file, if one is given."""
        if self.profile is None:
            if (self.record, self.columns, self.units) != (None, None, None):
                raise InputError("--record, --columns and --units describe a file; add --profile")
            return None
        from poeverlein.files.profiles.reader import read_profile

        with progress_bar("Reading"):
            return read_profile(
                self.profile,
                record=self.record,
                columns=self.columns,
                units=self.units,
                heights_km=options.heights(self.heights),
            )

    def setup(self, base: Setup = PAPER, *, sweep: bool = False) -> Setup:
        """The file goes before `base`, the place before the file, and options before all."""
        super().setup(base, sweep=sweep)  # refuse a bad value before any file is read
        base = replace(base, earth_radius_km=self._radius_km(), collisions=self._collisions())
        options.not_both("--profile", self.profile, "--f107", self.f107)
        if self.heights is not None and self.profile is None and self.f107 is None:
            raise InputError("--heights cuts a table; add --profile, or --place with --f107")
        layers = [_layer(text) for text in self.layer or ()]
        source = None
        if self.file:
            read = columns_read(self.file.columns, self.file.units)
            say(f"note: {self.profile}: read {read}; {peak_of(self.file.profile)}")
            base = self.file.applied_to(base)
            source = "the file" if self.file.dip_deg is not None else None
        if located := self.located(base):
            base, source = self._cut(located), "IGRF"
        elif self.date is not None or self.f107 is not None:
            raise InputError("--date and --f107 describe a place; add --place LAT,LON")
        if layers:
            if self.file or self.f107 is not None:
                layers.append(base.profile)
            base = replace(base, profile=LayerSum(tuple(layers)) if len(layers) > 1 else layers[0])
        setup = super().setup(base, sweep=sweep)
        taken = []
        if self.field_nt is None and self.field_gauss is None:
            taken.append(f"gyrofrequency {setup.gyrofrequency_mhz:.4g} MHz")
        if self.dip is None:
            taken.append(f"dip {setup.dip_deg:.4g} degrees")
        if source and taken:
            say(f"note: using {' and '.join(taken)} from {source}")
        if located and not layers and setup.profile == PAPER.profile:
            options.caution(
                f"{'--place' if self.place else 'the midpoint'} sets only the field; the "
                "ionosphere is still the paper's endless layer, "
                "which reflects every frequency; add --f107, --profile or --layer"
            )
        return setup

    def _radius_km(self) -> float | None:
        usual = "flat" if self.earth_radius_km is None else "curved"
        shape = options.choice("--earth", self.earth or usual, ("flat", "curved"))
        if self.earth_radius_km is None:
            return EARTH_RADIUS_KM if shape == "curved" else None
        if shape == "flat":
            raise InputError("a flat Earth has no radius; leave out --earth or --earth-radius-km")
        radius = number("--earth-radius-km", self.earth_radius_km, *RADIUS_LIMITS_KM, "km")
        if math.isclose(radius, 1e3 * EARTH_RADIUS_KM, rel_tol=0.01):
            options.caution(f"a radius of {radius:.0f} km is all but flat; was it meant in metres?")
        return radius

    def located(self, base: Setup) -> Setup | None:
        """`base` with the place's field, and with its ionosphere if the solar flux is given."""
        if self.place is None:
            return None
        place = Place.of("--place", self.place)
        if self.date is None:
            raise InputError("--place needs a date; add --date 1948-05-14T12:00")
        return at_place(base, *place, self.date, self.f107)

    def _cut(self, setup: Setup) -> Setup:
        """The set-up with only `--heights` of the model's profile."""
        cut = Cut.of(options.heights(self.heights))
        if self.f107 is not None and isinstance(setup.profile, TabulatedProfile):
            return replace(setup, profile=cut.applied_to(setup.profile))
        return setup


def columns_read(names: Sequence[str], units: Sequence[object]) -> str:
    """The two columns with their units. The quotes show a file's control characters as text."""
    return f"{names[0][:60]!r} in {units[0]} and {names[1][:60]!r} in {units[1]}"


def critical_mhz(table: TabulatedProfile) -> float:
    """The plasma frequency at the peak."""
    return math.sqrt(table.peak_density_m3 / DENSITY_PER_MHZ2)


def peak_of(table: TabulatedProfile) -> str:
    """The peak, in words."""
    return (
        f"peak {table.peak_density_m3:.5g} m-3 ({critical_mhz(table):.3f} MHz) at "
        f"{table.peak_height_km:g} km"
    )


def _layer(text: str) -> Profile:
    kind, _, values = text.partition(":")
    if kind.lower() not in LAYER_KINDS:
        raise InputError(f"--layer is {text!r:.40}; give {_LAYER_FORMS}")
    layer: Profile = LAYER_KINDS[kind.lower()](
        *options.fixed_numbers("--layer", values, ",", (3,), _LAYER_FORMS)
    )
    return layer


def with_setup_options(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's parameter `given` by the options that its class declares."""
    own = dict(inspect.signature(command).parameters)
    if "given" not in own:
        return command
    group = own.pop("given").annotation
    shared = inspect.signature(group).parameters

    @functools.wraps(command)
    def wrapper(**values: Any) -> None:
        command(given=group(**{name: values.pop(name) for name in shared}), **values)

    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own.values(), *shared.values())]
    vars(wrapper)["__signature__"] = inspect.Signature(parameters)
    wrapper.__annotations__ = {p.name: p.annotation for p in parameters}
    return wrapper
