"""The records of rays and full waves, and of the points along them, as JSON and CSV have them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from poeverlein.display import Record, record_of, rows_of
from poeverlein.fullwave.wave import Wave
from poeverlein.rays.polarisation_along import polarisation
from poeverlein.rays.ray import MEASURES, Fan, Ray

LAUNCH_KEYS = "mode", "incidence_deg", "azimuth_deg"
RAY_KEYS = *LAUNCH_KEYS, "method", "outcome", "reflection", *MEASURES, "absorption_db"
_WAVE_KEYS = *LAUNCH_KEYS, "returned", "returned_o", "returned_x", "transmitted", "absorbed"
_POLARISATION_KEYS = (
    "axis_ratio", "sense_along_wave", "sense_along_field", "longitudinal_ratio",
    "field_angle_deg", "poynting_range", "poynting_lateral", "poynting_up",
)  # fmt: skip


def ray_records(*rays: Ray | Fan) -> Iterator[Record]:
    """The summary of each ray, and of each ray of a fan.

    One that does not land has no range, and one that escapes has no apex either. That one does
    have its absorption on the way through.
    """
    for ray in rays:
        # A fan does not name its method, and has "" where a ray has no reflection.
        for record in rows_of(dict.fromkeys(RAY_KEYS) | {"method": "construction"} | ray.to_dict()):
            record["reflection"] = record["reflection"] or None
            if record["outcome"] != "landed":
                for name in MEASURES:
                    if not (record["reflection"] and name.startswith("apex")):
                        record[name] = None
            if record["outcome"] == "absorbed":
                record["absorption_db"] = None
            yield record


def path_records(ray: Ray) -> list[Record]:
    """Every point of a ray's path, with its polarisation."""
    wave = polarisation(ray).to_dict()
    columns = record_of(ray, *LAUNCH_KEYS) | record_of(ray.path)
    columns |= {key: wave[key] for key in _POLARISATION_KEYS}
    columns["absorption_db"] = columns.pop("absorption_db")  # last, after the older columns
    return rows_of(columns)


def wave_record(wave: Wave) -> Record:
    """A full wave's shares, and its reflection matrix as a real and an imaginary one."""
    record = record_of(wave, *_WAVE_KEYS, "reflection_matrix", "error_estimate", "beam_deg")
    return record | {"reflection_matrix": _parts(wave.reflection_matrix)}


def wave_row(wave: Wave) -> Record:
    """The same made flat: `r21_real` is of the matrix's second row and first column."""
    matrix = {
        f"r{row + 1}{column + 1}_{name}": part
        for (row, column), value in np.ndenumerate(wave.reflection_matrix)
        for name, part in _parts(value).items()
    }
    return record_of(wave, *_WAVE_KEYS) | matrix | {"beam_deg": wave.beam_deg}


def field_records(wave: Wave) -> list[Record]:
    """A full wave's strength at each height."""
    # A wave keeps its field once that is solved for. A copy lets it go again.
    return rows_of(record_of(replace(wave), *LAUNCH_KEYS, "height_km", "field_strength"))


def _parts(value: Any) -> Record:
    return {"real": value.real, "imaginary": value.imag}
