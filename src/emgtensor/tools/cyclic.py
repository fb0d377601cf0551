"""The synergies of a cyclic task, such as walking, from a user's raw recordings."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypedDict

import numpy as np
from scipy.optimize import nnls

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.recording import Recording
from emgtensor.core.signals import looks_like_envelope
from emgtensor.io.channel_selection import abbreviated_list
from emgtensor.io.sessions import without_gaps
from emgtensor.synergies.cycles import in_cycles, linear_envelope, usable_cycles
from emgtensor.synergies.envelopes import is_signed
from emgtensor.synergies.extraction import Extraction, extract
from emgtensor.synergies.similarity import match_into_groups

DEAD = 1e-3  # Of the median muscle's size. Scaling such a channel up would make a synergy of its noise.


@dataclass(frozen=True)
class Options:
    signal: str
    cutoff: float
    count: int | None
    rule: str


class Subject(NamedTuple):
    name: str
    muscles: list[str]
    found: Extraction
    activations: Array
    """Cycles x points x synergies."""
    spread: Array
    """The SD of each weight over the cycles, with the activations held."""
    phases: int


class Weight(TypedDict):
    subject: str
    synergy: int
    group: int
    muscle: str
    weight: float
    sd: float


class Activation(TypedDict):
    subject: str
    synergy: int
    group: int
    cycle: int
    point: int
    activation: float


class Fit(TypedDict):
    subject: str
    count: int
    r2: float
    vaf: float
    chosen: bool
    share_of_resamples: float | str


def _envelopes(recording: Recording, options: Options) -> tuple[Array, list[str]]:
    """A dead muscle's envelope is zero."""
    data, notes = recording.data.copy(), []
    sizes = np.ma.masked_invalid(data).std(axis=0).filled(0)
    dead = sizes <= DEAD * np.median(sizes)
    if dead.any():
        names = abbreviated_list([recording.channels[k] for k in np.flatnonzero(dead)])
        notes.append(f"Dead, or nearly so, and given no weight: {names}. --channels leaves muscles out.")
    data[:, dead] = 0
    data = without_gaps(data, recording.rate, "The recording")
    if options.signal == "raw" or (options.signal == "auto" and not looks_like_envelope(data, recording.rate)):
        return linear_envelope(data, recording.rate, options.cutoff), notes
    if is_signed(data):
        raise InputError("Much of it is negative, so it holds no envelopes. If it is raw EMG, pass --signal raw.")
    if (data < 0).any():
        notes.append(f"{np.mean(data < 0):.1%} of the envelopes' values are negative, and are taken as zero.")
    return data.clip(0), [*notes, "Taken as envelopes; --signal overrides that."]


def analyse(name: str, recording: Recording, times: Array, options: Options) -> tuple[Subject, list[str]]:
    """``times`` are seconds from the first sample. Also returns notes."""
    edges, notes = usable_cycles(times, (len(recording.data) - 1) / recording.rate)
    envelopes, more = _envelopes(recording, options)
    cycles = in_cycles(envelopes, recording.rate, edges)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* are dead")  # The notes name them.
        found = extract(np.concatenate(cycles), options.count, rule=options.rule, cycle=cycles.shape[1])
    activations = found.activations.reshape(*cycles.shape[:2], -1)
    by_cycle = [[nnls(own, muscle)[0] for muscle in cycle.T] for own, cycle in zip(activations, cycles, strict=True)]
    spread = np.std(by_cycle, axis=0, ddof=1)
    return Subject(name, recording.channels, found, activations, spread, edges.shape[1] - 1), notes + more


def groups_of(subjects: list[Subject]) -> list[Array]:
    return match_into_groups(
        [each.found.weights for each in subjects], [each.activations.mean(axis=0) for each in subjects]
    )


def weight_rows(subject: Subject, groups: Array) -> Iterator[Weight]:
    for (muscle, synergy), weight in np.ndenumerate(subject.found.weights):
        yield Weight(
            subject=subject.name,
            synergy=synergy + 1,
            group=int(groups[synergy]) + 1,
            muscle=subject.muscles[muscle],
            weight=float(weight),
            sd=float(subject.spread[muscle, synergy]),
        )


def activation_rows(subject: Subject, groups: Array) -> Iterator[Activation]:
    for (synergy, cycle, point), value in np.ndenumerate(np.moveaxis(subject.activations, 2, 0)):
        yield Activation(
            subject=subject.name,
            synergy=synergy + 1,
            group=int(groups[synergy]) + 1,
            cycle=cycle + 1,
            point=point + 1,
            activation=float(value),
        )


def fit_rows(subject: Subject) -> Iterator[Fit]:
    found = subject.found
    for count, (r2, vaf) in enumerate(zip(found.r2.tolist(), found.vaf.tolist(), strict=True), 1):
        share = found.support.get(count, 0.0) if found.support else ""
        yield Fit(
            subject=subject.name, count=count, r2=r2, vaf=vaf, chosen=count == found.count, share_of_resamples=share
        )
