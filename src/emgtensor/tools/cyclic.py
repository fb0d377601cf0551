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
from emgtensor.io.sessions import with_gaps_filled
from emgtensor.synergies.cycles import linear_envelope, normalise_cycles, usable_cycles
from emgtensor.synergies.envelopes import is_signed
from emgtensor.synergies.extraction import Extraction, extract
from emgtensor.synergies.similarity import match_into_groups

DEAD_SHARE = 1e-3  # Of the median muscle's SD. Scaling such a channel up would make a synergy of its noise.


@dataclass(frozen=True)
class Options:
    """The command's options for a cyclic task."""

    signal: str
    """``"raw"``, ``"envelope"``, or ``"auto"`` to decide from the data."""
    cutoff: float
    """Of the envelope's low-pass filter, in Hz."""
    count: int | None
    """The number of synergies, or None to have the rule choose it."""
    rule: str


class Subject(NamedTuple):
    """The synergies of one recording."""

    name: str
    muscles: list[str]
    found: Extraction
    activations: Array
    """Cycles x points x synergies."""
    weight_sd: Array
    """Muscles x synergies: the SD of each weight over the cycles, with the activations fixed."""
    phases: int
    """In each cycle."""


class WeightRow(TypedDict):
    """A row of weights.csv. Synergies and groups are numbered from 1."""

    subject: str
    synergy: int
    group: int
    muscle: str
    weight: float
    sd: float


class ActivationRow(TypedDict):
    """A row of activations.csv. Cycles and points are numbered from 1."""

    subject: str
    synergy: int
    group: int
    cycle: int
    point: int
    activation: float


class FitRow(TypedDict):
    """A row of fit.csv. The share is empty where the user chose the count."""

    subject: str
    count: int
    r2: float
    vaf: float
    chosen: bool
    share_of_resamples: float | str


def _envelopes(recording: Recording, options: Options) -> tuple[Array, list[str]]:
    """The envelopes, samples x muscles, and notes for the user. A dead (nearly constant) muscle's envelope is zero.

    Gaps are filled first. Raw EMG becomes its linear envelope; what is an envelope already is only clipped at zero.
    """
    data = recording.data.copy()
    notes = []
    sd = np.ma.masked_invalid(data).std(axis=0).filled(0)
    dead = sd <= DEAD_SHARE * np.median(sd)
    if dead.any():
        names = abbreviated_list([recording.channels[k] for k in np.flatnonzero(dead)])
        notes.append(f"Dead, or nearly so, and given no weight: {names}. --channels leaves muscles out.")
    data[:, dead] = 0
    data = with_gaps_filled(data, recording.rate, "The recording")
    if options.signal == "raw" or (options.signal == "auto" and not looks_like_envelope(data, recording.rate)):
        return linear_envelope(data, recording.rate, options.cutoff), notes
    if is_signed(data):
        raise InputError("Much of it is negative, so it holds no envelopes. If it is raw EMG, pass --signal raw.")
    if (data < 0).any():
        notes.append(f"{np.mean(data < 0):.1%} of the envelopes' values are negative, and are taken as zero.")
    return data.clip(0), [*notes, "Taken as envelopes; --signal overrides that."]


def _weight_sd(cycles: Array, activations: Array) -> Array:
    """Muscles x synergies: the SD of the weights that non-negative least squares fits to each cycle alone.

    The input is cycles x points x muscles, and cycles x points x synergies.
    """
    weights_by_cycle = [
        [nnls(cycle_activations, muscle)[0] for muscle in cycle.T]
        for cycle_activations, cycle in zip(activations, cycles, strict=True)
    ]
    return np.std(weights_by_cycle, axis=0, ddof=1)


def extract_subject(name: str, recording: Recording, times: Array, options: Options) -> tuple[Subject, list[str]]:
    """One recording's synergies, by non-negative factorisation of its time-normalised cycles, and notes for the user.

    ``times`` is cycles x phases: when each phase (such as stance or swing) starts, in seconds from the first sample. A
    cycle ends where the next row starts.
    """
    duration = (len(recording.data) - 1) / recording.rate
    edges, cycle_notes = usable_cycles(times, duration)
    envelopes, signal_notes = _envelopes(recording, options)
    cycles = normalise_cycles(envelopes, recording.rate, edges)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* are dead")  # The notes name them.
        extraction = extract(np.concatenate(cycles), options.count, rule=options.rule, cycle=cycles.shape[1])
    activations = extraction.activations.reshape(*cycles.shape[:2], -1)
    phases = edges.shape[1] - 1
    subject = Subject(name, recording.channels, extraction, activations, _weight_sd(cycles, activations), phases)
    return subject, cycle_notes + signal_notes


def match_subjects(subjects: list[Subject]) -> list[Array]:
    """For each subject, the group of each synergy, from 0. A group holds similar synergies of different subjects."""
    weights = [subject.found.weights for subject in subjects]
    mean_cycles = [subject.activations.mean(axis=0) for subject in subjects]
    return match_into_groups(weights, mean_cycles)


def weight_rows(subject: Subject, groups: Array) -> Iterator[WeightRow]:
    """One row for each muscle in each synergy.

    ``groups`` has each synergy's group of like ones across subjects, from 0.
    """
    for (muscle, synergy), weight in np.ndenumerate(subject.found.weights):
        yield WeightRow(
            subject=subject.name,
            synergy=synergy + 1,
            group=int(groups[synergy]) + 1,
            muscle=subject.muscles[muscle],
            weight=float(weight),
            sd=float(subject.weight_sd[muscle, synergy]),
        )


def activation_rows(subject: Subject, groups: Array) -> Iterator[ActivationRow]:
    """One row for each time point of each cycle of each synergy.

    ``groups`` has each synergy's group of like ones across subjects, from 0.
    """
    for (synergy, cycle, point), value in np.ndenumerate(np.moveaxis(subject.activations, 2, 0)):
        yield ActivationRow(
            subject=subject.name,
            synergy=synergy + 1,
            group=int(groups[synergy]) + 1,
            cycle=cycle + 1,
            point=point + 1,
            activation=float(value),
        )


def fit_rows(subject: Subject) -> Iterator[FitRow]:
    """One row for each number of synergies that was tried, with its R2 and variance accounted for (VAF).

    ``share_of_resamples`` is how often the rule chose that number on resampled data; empty if the user chose it.
    """
    extraction = subject.found
    for count, (r2, vaf) in enumerate(zip(extraction.r2.tolist(), extraction.vaf.tolist(), strict=True), 1):
        yield FitRow(
            subject=subject.name,
            count=count,
            r2=r2,
            vaf=vaf,
            chosen=count == extraction.count,
            share_of_resamples=extraction.support.get(count, 0.0) if extraction.support else "",
        )
