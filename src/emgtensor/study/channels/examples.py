"""The traces and maps behind the paper's Figures 3 to 7, made with injected faults."""

import numpy as np
from numpy.random import Generator

from emgtensor.channels import interpolation, nmi_detector, prd_detector, rms_detector
from emgtensor.channels.neighbours import OFFSETS, interior
from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.layout import Layout
from emgtensor.core.seeds import generator_for
from emgtensor.study.channels.faults import draw_channels, noise
from emgtensor.study.channels.grids import grids_in
from emgtensor.study.channels.rebuilding import prd
from emgtensor.study.names import data_label
from emgtensor.study.storage import Row
from emgtensor.study.tables import Tables, as_table

SHOWN_SECONDS = 0.25
PUBLISHED_PRDS = (10.2, 20.6, 30.0)  # Percent: the errors that the paper's Figure 6 illustrates.
FIRST_SNR = 0  # dB.
SECOND_SNR = 10  # dB.
DETECTORS = ("rms", "nmi", "interpolation", "phi3")  # The last is the interpolation detector at 3 SD.


def _with_noise(data: Array, channel: int, rate: float, snr: float, generator: Generator) -> Array:
    """A copy of ``data`` (samples x channels) with white noise on one channel."""
    noisy = data.copy()
    noisy[:, [channel]] = noise(data[:, [channel]], rate, snr, generator)
    return noisy


def _rms(data: Array) -> Array:
    return np.sqrt(np.mean(data**2, axis=0))


def _flagged_channels(
    data: Array, rate: float, layout: Layout, mains: float, nmi_interactions: int
) -> dict[str, Array]:
    """The channels that each of ``DETECTORS`` flags, as ``found_<detector>``."""
    products = prd_detector.measure(data, rate)
    decisions = {
        "rms": rms_detector.decide(rms_detector.measure(data, rate, mains=mains), layout),
        "nmi": nmi_detector.decide(nmi_detector.measure(data, rate), layout, nmi_interactions=nmi_interactions),
        "interpolation": prd_detector.decide(products, layout),
        "phi3": prd_detector.decide(products, layout, phi=3),
    }
    return {f"found_{name}": np.array(decision.bad, int) for name, decision in decisions.items()}


def _rebuilt_channels(clean: Array, layout: Layout, candidates: Array, samples: int) -> dict[str, Array]:
    """The first ``samples`` of the channels whose splines' errors are nearest to ``PUBLISHED_PRDS``."""
    estimates = np.column_stack([interpolation.spline(clean, layout, [channel]) for channel in candidates.tolist()])
    pairs = zip(clean.T[candidates], estimates.T, strict=True)
    errors = np.array([prd(actual, estimate) for actual, estimate in pairs])
    nearest = np.argmin(np.abs(errors[:, None] - PUBLISHED_PRDS), axis=0)
    return {
        "targets": clean[:samples, candidates[nearest]],
        "target_estimates": estimates[:samples, nearest],
        "target_prds": errors[nearest],
    }


def example(grids: Arrays, mains: float, seed: int, labels: Row, *, nmi_interactions: int) -> Arrays:
    """A subject's first array with one noisy channel and with two: RMS maps, detectors' flags and short traces."""
    grid = next(grids_in(grids))
    layout = grid.layout
    generator = generator_for(seed, "example")
    samples = round(SHOWN_SECONDS * grid.rate)

    allowed = interior(layout) & ~grid.poor
    first, second = draw_channels(layout, allowed, 2, False, generator)
    one_fault = _with_noise(grid.data, first, grid.rate, FIRST_SNR, generator)
    two_faults = _with_noise(one_fault, second, grid.rate, SECOND_SNR, generator)

    detected = prd_detector.decide(prd_detector.measure(one_fault, grid.rate), layout).bad
    repaired = one_fault.copy()
    if detected:
        repaired[:, detected] = interpolation.spline(one_fault, layout, detected)
    return {
        "name": f"{data_label(labels['data'])}, subject {labels['subject']}, {grid.name}",
        "unit": grids["unit"],
        "rate": grid.rate,
        "grid": layout.grid,
        "injected": [first, second],
        "detected": np.array(detected, int),
        "rms_one": _rms(one_fault),
        "rms_two": _rms(two_faults),
        "rms_repaired": _rms(repaired),
        **_flagged_channels(two_faults, grid.rate, layout, mains, nmi_interactions),
        "traces": one_fault[:samples],
        "around": layout.neighbours(OFFSETS[8])[first],
        "estimate": interpolation.spline(one_fault, layout, [first], 8)[:samples, 0],
        **_rebuilt_channels(grid.data, layout, np.flatnonzero(~grid.poor), samples),
    }


def _electrode_rows(arrays: dict[str, Array], subject: str) -> list[Row]:
    """A row for each position of an example's grid. Rows, columns and channels count from 1."""
    data, name = subject.split("/")
    array_name = str(arrays["name"]).partition(f", subject {name}, ")[2]
    snr_of = dict(zip(arrays["injected"].tolist(), (FIRST_SNR, SECOND_SNR), strict=True))
    rows = []
    for (row, column), channel in np.ndenumerate(arrays["grid"]):
        has_electrode = channel >= 0
        rms = {key: arrays[key][channel] if has_electrode else np.nan for key in ("rms_one", "rms_repaired", "rms_two")}
        rows.append(
            {
                "data": data,
                "subject": name,
                "array": array_name,
                "row": row + 1,
                "column": column + 1,
                "channel": channel + 1 if has_electrode else np.nan,
                "injected_snr": snr_of.get(channel, np.nan),
                "unit": str(arrays["unit"]),
                "rms_one_fault": rms["rms_one"],
                "rms_repaired": rms["rms_repaired"],
                "rms_two_faults": rms["rms_two"],
                "flagged_one_fault": channel in arrays["detected"],
                **{f"flagged_{detector}": channel in arrays[f"found_{detector}"] for detector in DETECTORS},
            }
        )
    return rows


def rms_map_table(examples: list[Arrays], subjects: list[str]) -> Tables:
    """The maps of Figures 3, 5 and 7, from the ``example`` of each of ``subjects``. It holds no recorded sample."""
    rows = []
    for arrays, subject in zip(examples, subjects, strict=True):
        rows += _electrode_rows(dict(arrays), subject)
    return {"rms_maps": as_table(rows)}
