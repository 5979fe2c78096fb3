"""The experiment that the paper proposes."""

from typing import Any

import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from poeverlein.errors import one_of
from poeverlein.figures import style
from poeverlein.studies.experiment import Experiment

_QUANTITIES = {
    "reflection_height_km": "true height of reflection (km)",
    "virtual_height_km": "virtual height, from the delay (km)",
    "delay_ms": "delay (ms)",
    "returned": "share of the power that returns",
}
_LOOKS: dict[str, dict[str, Any]] = {
    "north": {"color": style.BLUE, "linewidth": 4, "alpha": 0.3},
    "south": {"color": style.BLUE, "linewidth": 1.2},
    "east": {"color": style.ACCENT, "linewidth": 1.4, "linestyle": "--"},
}


def plot_experiment(
    found: Experiment, quantity: str = "reflection_height_km", ax: Axes | None = None
) -> Axes:
    """Plot what the receivers measure against their distance, to the north, south and east.

    Parameters
    ----------
    found : Experiment
        The result of `experiment`.
    quantity : {"reflection_height_km", "virtual_height_km", "delay_ms", "returned"}
        The true or the virtual height in km, the delay in ms, or the share of the power.
    ax : Axes, optional
        The matplotlib axes to draw on; by default those of a new figure.

    Returns
    -------
    Axes
        With the distance in km across. A dotted line marks the blind spot.

    Raises
    ------
    InputError
        For any other quantity.
    """
    one_of("quantity", quantity, _QUANTITIES)
    ax = style.axes_or_new(ax, 6.5, 4)
    ax.axvline(found.blind_spot_km, color=style.FAINT, linewidth=0.8, linestyle=":")
    for row in found.receivers:
        ax.plot(
            row.distance_km, getattr(row, quantity), label=row.direction, **_LOOKS[row.direction]
        )
    ax.set_xlim(0, min(row.distance_km.max() for row in found.receivers))
    style.frame(ax, "distance of the receiver (km)", _QUANTITIES[quantity])
    style.legend(ax)
    return ax


def experiment_figure(found: Experiment) -> Figure:
    """Show the true and the virtual height of the O echo, its strength, and the dead zone.

    Parameters
    ----------
    found : Experiment
        The result of `experiment`.

    Returns
    -------
    Figure
        Three panels of `plot_experiment`, and a map.
    """
    figure = style.new_figure(11, 7.6)
    true, virtual, power, zones = figure.subplots(2, 2).flat
    plot_experiment(found, "reflection_height_km", true)
    style.title(true, f"The cusped rays all turn at {found.cusp_height_km:.1f} km")
    plot_experiment(found, "virtual_height_km", virtual)
    style.title(virtual, "What their delays would show")
    plot_experiment(found, "returned", power).set_ylim(0, 1.05)
    style.title(power, f"The blind spot, {found.blind_spot_km:.1f} km from the transmitter")

    line, area = found.dead_zones
    for zone, name, width in (line, "critical", 3), (area, "just above", 1):
        label = f"{zone.setup.frequency_mhz:.4g} MHz, {name}"
        points = shapely.get_coordinates(zone.geometry).T
        zones.plot(*points, color=style.BLUE, linewidth=width, label=label)
    zones.fill(*points, color=style.BLUE, alpha=0.07)
    zones.plot(0, 0, "^", color=style.INK, label="transmitter")
    style.frame(zones, "east (km)", "magnetic north (km)")
    zones.set_aspect("equal", adjustable="datalim")
    style.legend(zones, "upper right")
    style.title(zones, "The dead zone begins as a north-south line")
    figure.suptitle(f"Echoes of the O wave: {style.describe(found.setup)}", size=11)
    return figure
