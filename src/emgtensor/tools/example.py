"""Small simulated recordings to try the commands on."""

from pathlib import Path

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.recording import Recording
from emgtensor.core.signals import band_pass
from emgtensor.core.simulation import simulate
from emgtensor.io.output import Writer, table_writer
from emgtensor.io.writing import writer_of

MOVEMENTS = ("wrist flexion", "wrist extension", "power grip", "open hand")
REPETITIONS = 6
TRIAL_SAMPLES = 2000
STUDY_CONFIG = """\
# emgtensor study --config study.yaml
version: 1
sheet: {file: sheet.csv}
studies: [gestures, synergies]
"""

GRID_ROWS = 8
GRID_COLUMNS = 4
GRID_RATE = 2000  # Hz.
GRID_SECONDS = 4
GRID_SOURCES = 40
NOISY_CHANNEL = 5  # Indexes, from 0.
POWER_LINE_CHANNEL = 18
FLAT_CHANNEL = 27
POWER_LINE_FREQUENCY = 50  # Hz.
MISSING_SHARE = 0.03

WALK_RATE = 1000  # Hz.
WALK_MUSCLES = 8
STEPS = 12
STEP_SECONDS = 1.1
STEP_SD = 0.04  # Seconds.
MARGIN_SECONDS = 0.5  # Before the first step, and after the last.
BURST_PHASES = (0.12, 0.45, 0.8)  # Of a cycle: where each synergy peaks.
BURST_WIDTH = 0.09  # Of a cycle.
BASELINE_DRIVE = 0.02


def _as_recording(data: Array, rate: float) -> Recording:
    """Samples x channels in microvolts, rounded to keep the files small."""
    channels = data.shape[1]
    return Recording(data.round(2), rate, [f"EMG {k + 1}" for k in range(channels)], ["uV"] * channels)


def _faulty_grid() -> Recording:
    """HD-sEMG of spatially smooth sources, with a noisy channel, a flat one, power-line noise and missing samples."""
    random = np.random.default_rng(0)
    electrode_positions = np.argwhere(np.ones((GRID_ROWS, GRID_COLUMNS)))
    source_positions = random.uniform(-1, [GRID_ROWS, GRID_COLUMNS], (GRID_SOURCES, 2))
    squared_distances = ((source_positions[:, None] - electrode_positions) ** 2).sum(axis=2)
    mixing = np.exp(-squared_distances / 8)  # A Gaussian with an SD of two electrode spacings.
    white_noise = random.standard_normal((GRID_SECONDS * GRID_RATE, GRID_SOURCES))
    sources = 100 * band_pass(white_noise, GRID_RATE, 30, 250, order=2)  # Microvolts.
    data = sources @ mixing
    data += random.normal(0, 1.5, data.shape)  # The amplifier's noise.

    data[:, NOISY_CHANNEL] += random.normal(0, data.std(), len(data))
    power_line = np.sin(2 * np.pi * POWER_LINE_FREQUENCY * np.arange(len(data)) / GRID_RATE)
    data[:, POWER_LINE_CHANNEL] += 2 * data.std() * power_line
    data[:, FLAT_CHANNEL] = 0
    is_missing = random.random(data.shape) < MISSING_SHARE
    return _as_recording(np.where(is_missing, np.nan, data), GRID_RATE)


def _walk() -> tuple[Recording, Array]:
    """Twelve steps of eight muscles, which three synergies drive in turn; and the second at which each step starts."""
    random = np.random.default_rng(1)
    durations = random.normal(STEP_SECONDS, STEP_SD, STEPS)
    starts = MARGIN_SECONDS + np.cumsum([0, *durations]).round(3)
    seconds = np.arange(round((starts[-1] + MARGIN_SECONDS) * WALK_RATE)) / WALK_RATE
    # Samples x 1: how far the present step has gone, from 0 to 1.
    phase = np.interp(seconds, starts, np.arange(len(starts)))[:, None] % 1
    activations = np.exp(-(((phase - BURST_PHASES) / BURST_WIDTH) ** 2))
    weights = random.random((len(BURST_PHASES), WALK_MUSCLES)) ** 3  # Cubed, so that a few muscles dominate.
    drive = activations @ weights + BASELINE_DRIVE
    carrier = band_pass(random.standard_normal(drive.shape), WALK_RATE)
    microvolts = 200 * drive * carrier
    return _as_recording(microvolts, WALK_RATE), starts


def _layout_text() -> str:
    """The grid's channel numbers, row by row, as CSV."""
    numbers = np.arange(1, GRID_ROWS * GRID_COLUMNS + 1).reshape(GRID_ROWS, GRID_COLUMNS)
    return "".join(",".join(map(str, row)) + "\n" for row in numbers)


def example_files(folder: Path) -> dict[Path, Writer]:
    """Each file of ``emgtensor example``, with the function that writes it. Nothing is written yet."""
    walk, step_starts = _walk()
    recordings = {folder / "simulated-grid.csv": _faulty_grid(), folder / "simulated-walk.csv": walk}

    # "1" names the simulated subject.
    session = simulate("1")
    sheet = []
    for movement in MOVEMENTS:
        for trial in session.of(movement)[:REPETITIONS]:
            name = f"trials/{movement.replace(' ', '-')}-{trial.repetition}.csv"
            recordings[folder / name] = _as_recording(trial.data[:TRIAL_SAMPLES], session.rate)
            sheet.append({"file": name, "subject": "simulated", "movement": movement, "repetition": trial.repetition})

    return {path: writer_of(recording, path) for path, recording in recordings.items()} | {
        folder / "layout.csv": lambda path: path.write_text(_layout_text()),
        folder / "sheet.csv": table_writer(sheet),
        folder / "steps.csv": table_writer({"touchdown": start} for start in step_starts.tolist()),
        folder / "study.yaml": lambda path: path.write_text(STUDY_CONFIG),
    }
