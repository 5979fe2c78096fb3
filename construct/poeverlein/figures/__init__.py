"""Figures. This is the only part of the toolkit that imports matplotlib, and it never uses pyplot.

`plot_*` functions draw on the axes given, or on new ones, and return them.
`*_figure` functions return a whole `matplotlib.figure.Figure`.
"""

from poeverlein.figures.construction import construction_figure, plot_index_diagram, plot_polygon
from poeverlein.figures.experiment import experiment_figure, plot_experiment
from poeverlein.figures.link import plot_link, plot_link_by_hour, plot_oblique_ionogram
from poeverlein.figures.paper import PaperFigure, paper_figure
from poeverlein.figures.rays import plot_plan, plot_rays, rays_figure
from poeverlein.figures.scans import digitized_figure, overlay_figure
from poeverlein.figures.soundings import plot_ionogram, plot_profile
from poeverlein.figures.studies import (
    comparison_figure,
    plot_convergence,
    plot_dead_zones,
    plot_reciprocity,
    window_figure,
)
from poeverlein.figures.waves import plot_field, plot_returned, wave_figure
from poeverlein.figures.worksheet import worksheet_pdf

__all__ = [
    "PaperFigure",
    "comparison_figure",
    "construction_figure",
    "digitized_figure",
    "experiment_figure",
    "overlay_figure",
    "paper_figure",
    "plot_convergence",
    "plot_dead_zones",
    "plot_experiment",
    "plot_field",
    "plot_index_diagram",
    "plot_ionogram",
    "plot_link",
    "plot_link_by_hour",
    "plot_oblique_ionogram",
    "plot_plan",
    "plot_polygon",
    "plot_profile",
    "plot_rays",
    "plot_reciprocity",
    "plot_returned",
    "rays_figure",
    "wave_figure",
    "window_figure",
    "worksheet_pdf",
]
