"""The figure that papers on synergies print: weights as bars, beside activations over the cycle."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from emgtensor.core.arrays import Array
from emgtensor.display import style
from emgtensor.tools.cyclic import Subject

MAX_NAME_LENGTH = 24  # Characters of a muscle's name.
MAX_UPRIGHT_LENGTH = 45  # Characters of all names together. More are slanted, so that they do not overlap.


class SynergyRow(NamedTuple):
    """What one row of the figure shows."""

    label: str
    weights: Array
    weight_sd: Array
    activations: Array
    """Cycles x points, or subjects x points."""


def _sd_over_rows(rows: Array) -> Array:
    """Each column's sample SD; zero for a single row."""
    return rows.std(axis=0, ddof=1) if len(rows) > 1 else np.zeros(rows.shape[1])


def _plot_weights(axes: Axes, row: SynergyRow) -> None:
    """One synergy's weight on each muscle as a bar, with an error bar of one SD."""
    axes.bar(range(len(row.weights)), row.weights, color=style.BLUE, yerr=row.weight_sd, error_kw={"lw": 0.8})
    axes.set_ylabel(f"{row.label}\nweight")


def _plot_activation(axes: Axes, row: SynergyRow, phases: int) -> None:
    """One synergy's mean activation along the cycle, in a band of one SD, with lines between the cycle's phases."""
    mean = row.activations.mean(axis=0)
    sd = _sd_over_rows(row.activations)
    percent_of_cycle = 100 * np.arange(len(mean)) / len(mean)
    axes.fill_between(percent_of_cycle, (mean - sd).clip(0), mean + sd, color=style.BLUE, alpha=0.2, lw=0)
    axes.plot(percent_of_cycle, mean, color=style.BLUE)
    axes.set_ylabel("Activation")
    for phase in range(1, phases):
        axes.axvline(100 * phase / phases, color=style.GREY, ls=":", lw=1)


def _synergy_figure(rows: list[SynergyRow], muscles: list[str], phases: int, title: str) -> Figure:
    """One row of panels for each synergy. Only the last row has labels on its x axes."""
    figure, axes = style.panels(len(rows), 2, height=1.25, sharex="col", sharey="col", width_ratios=[1.2, 1])
    for (weight_axes, activation_axes), row in zip(axes, rows, strict=True):
        _plot_weights(weight_axes, row)
        _plot_activation(activation_axes, row, phases)

    weight_axes, activation_axes = axes[-1]
    slant = {"rotation": 45, "ha": "right"} if sum(map(len, muscles)) > MAX_UPRIGHT_LENGTH else {}
    weight_axes.set_xticks(range(len(muscles)), [name[:MAX_NAME_LENGTH] for name in muscles], **slant)
    weight_axes.set(xlabel="Muscle", ylim=(0, None))
    cycle_label = "Cycle (%)"
    if phases > 1:
        cycle_label += f", with its {phases} phases made equally long"
    activation_axes.set(xlabel=cycle_label, xlim=(0, 100), ylim=(0, None))
    return style.finish(figure, title)


def subject_figure(subject: Subject) -> Figure:
    """One subject's synergies, with their SD over the cycles."""
    extraction = subject.found
    rows = [
        SynergyRow(f"Synergy {k + 1}", extraction.weights[:, k], subject.weight_sd[:, k], subject.activations[..., k])
        for k in range(extraction.count)
    ]
    fit = f"{extraction.count} synergies, R\u00b2 = {extraction.r2[extraction.count - 1]:.2f}"
    title = f"{subject.name}: {fit} (mean and SD over {len(subject.activations)} cycles)"
    return _synergy_figure(rows, subject.muscles, subject.phases, title)


def group_figure(subjects: list[Subject], groups: list[Array]) -> Figure:
    """The mean synergy of each group of like synergies, with its SD over the subjects.

    ``groups`` is from ``match_subjects``: for each subject, the group of each synergy, from 0.
    """
    group_count = max(subject_groups.max() for subject_groups in groups) + 1
    rows = []
    for group in range(group_count):
        members = [
            (subject, int(synergy))
            for subject, subject_groups in zip(subjects, groups, strict=True)
            for synergy in np.flatnonzero(subject_groups == group)
        ]
        weights = np.array([subject.found.weights[:, synergy] for subject, synergy in members])
        activations = np.array([subject.activations[..., synergy].mean(axis=0) for subject, synergy in members])
        label = f"Group {group + 1} (n = {len(members)})"
        rows.append(SynergyRow(label, weights.mean(axis=0), _sd_over_rows(weights), activations))
    title = f"Synergies of {len(subjects)} subjects (mean and SD over subjects)"
    return _synergy_figure(rows, subjects[0].muscles, subjects[0].phases, title)
