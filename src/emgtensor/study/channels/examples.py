"""The traces and maps behind the paper's Figures 3 to 7, made with injected faults."""

import numpy as np

from emgtensor.channels import interpolation, nmi_detector, prd_detector, rms_detector
from emgtensor.channels.neighbours import OFFSETS, interior
from emgtensor.core.arrays import Arrays
from emgtensor.core.seeds import generator_for
from emgtensor.study.channels.faults import noise, place
from emgtensor.study.channels.grids import grids_in
from emgtensor.study.channels.rebuilding import prd
from emgtensor.study.names import data_label
from emgtensor.study.storage import Row

SHOWN_SECONDS = 0.25
PUBLISHED_PRDS = (10.2, 20.6, 30.0)
SECOND_SNR = 10


def example(grids: Arrays, mains: float, seed: int, labels: Row) -> Arrays:
    grid, generator = next(grids_in(grids)), generator_for(seed, "example")
    clean, rate, layout = grid.data, grid.rate, grid.layout
    shown, allowed = round(SHOWN_SECONDS * rate), interior(layout) & ~grid.poor
    first, second = place(layout, allowed, 2, False, generator)
    one = clean.copy()
    one[:, [first]] = noise(clean[:, [first]], rate, 0, generator)
    two = one.copy()
    two[:, [second]] = noise(clean[:, [second]], rate, SECOND_SNR, generator)

    detected = prd_detector.decide(prd_detector.measure(one, rate), layout).bad
    repaired = one.copy()
    if detected:
        repaired[:, detected] = interpolation.spline(one, layout, detected)
    products = prd_detector.measure(two, rate)
    found = {
        "rms": rms_detector.decide(rms_detector.measure(two, rate, mains=mains), layout),
        "nmi": nmi_detector.decide(nmi_detector.measure(two, rate), layout),
        "interpolation": prd_detector.decide(products, layout),
        "phi3": prd_detector.decide(products, layout, phi=3),
    }
    candidates = np.flatnonzero(~grid.poor)
    estimates = np.column_stack([interpolation.spline(clean, layout, [channel]) for channel in candidates.tolist()])
    errors = np.array(
        [prd(actual, estimate) for actual, estimate in zip(clean.T[candidates], estimates.T, strict=True)]
    )
    chosen = np.argmin(np.abs(errors[:, None] - PUBLISHED_PRDS), axis=0)
    maps = {
        f"rms_{name}": np.sqrt(np.mean(data**2, axis=0))
        for name, data in (("one", one), ("two", two), ("repaired", repaired))
    }
    return {
        "name": f"{data_label(labels['data'])}, subject {labels['subject']}, {grid.name}",
        "unit": grids["unit"],
        "rate": rate,
        "grid": layout.grid,
        "injected": [first, second],
        "detected": np.array(detected, int),
        **maps,
        **{f"found_{name}": np.array(flags.bad, int) for name, flags in found.items()},
        "traces": one[:shown],
        "around": layout.neighbours(OFFSETS[8])[first],
        "estimate": interpolation.spline(one, layout, [first], 8)[:shown, 0],
        "targets": clean[:shown, candidates[chosen]],
        "target_estimates": estimates[:shown, chosen],
        "target_prds": errors[chosen],
    }
