"""The figure that papers on synergies print: weights as bars, beside activations over the cycle."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from emgtensor.core.arrays import Array
from emgtensor.display import style
from emgtensor.tools.cyclic import Subject


class Panel(NamedTuple):
    """``activations`` has a row for each cycle, or for each subject."""

    label: str
    weights: Array
    spread: Array
    activations: Array


def _figure(panels: list[Panel], subject: Subject, title: str) -> Figure:
    figure, axes = style.panels(len(panels), 2, height=1.25, sharex="col", sharey="col", width_ratios=[1.2, 1])
    for (left, right), panel in zip(axes, panels, strict=True):
        left.bar(range(len(panel.weights)), panel.weights, color=style.BLUE, yerr=panel.spread, error_kw={"lw": 0.8})
        left.set_ylabel(f"{panel.label}\nweight")
        mean, sd = panel.activations.mean(axis=0), _sd(panel.activations)
        at = 100 * np.arange(len(mean)) / len(mean)
        right.fill_between(at, (mean - sd).clip(0), mean + sd, color=style.BLUE, alpha=0.2, lw=0)
        right.plot(at, mean, color=style.BLUE)
        right.set_ylabel("Activation")
        for phase in range(1, subject.phases):
            right.axvline(100 * phase / subject.phases, color=style.GREY, ls=":", lw=1)
    slanted = {"rotation": 45, "ha": "right"} if sum(map(len, subject.muscles)) > 45 else {}
    left.set_xticks(range(len(subject.muscles)), [name[:24] for name in subject.muscles], **slanted)
    left.set(xlabel="Muscle", ylim=(0, None))
    equal = f", with its {subject.phases} phases made equally long" * (subject.phases > 1)
    right.set(xlabel=f"Cycle (%){equal}", xlim=(0, 100), ylim=(0, None))
    return style.finish(figure, title)


def _sd(rows: Array) -> Array:
    return rows.std(axis=0, ddof=1) if len(rows) > 1 else np.zeros(rows.shape[1])


def of_subject(subject: Subject) -> Figure:
    found = subject.found
    panels = [
        Panel(f"Synergy {k + 1}", found.weights[:, k], subject.spread[:, k], subject.activations[..., k])
        for k in range(found.count)
    ]
    fit = f"{found.count} synergies, R\u00b2 = {found.r2[found.count - 1]:.2f}"
    return _figure(panels, subject, f"{subject.name}: {fit} (mean and SD over {len(subject.activations)} cycles)")


def of_groups(subjects: list[Subject], groups: list[Array]) -> Figure:
    panels = []
    for number in range(max(own.max() for own in groups) + 1):
        members = [
            (subject, int(k))
            for subject, own in zip(subjects, groups, strict=True)
            for k in np.flatnonzero(own == number)
        ]
        weights = np.array([subject.found.weights[:, k] for subject, k in members])
        activations = np.array([subject.activations[..., k].mean(axis=0) for subject, k in members])
        panels.append(
            Panel(f"Group {number + 1} (n = {len(members)})", weights.mean(axis=0), _sd(weights), activations)
        )
    return _figure(panels, subjects[0], f"Synergies of {len(subjects)} subjects (mean and SD over subjects)")
