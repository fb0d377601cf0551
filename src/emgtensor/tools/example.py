"""Small simulated recordings to try the commands on."""

from pathlib import Path

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.recording import Recording
from emgtensor.core.signals import band_pass
from emgtensor.core.simulation import simulate
from emgtensor.io.output import Writer, table_writer
from emgtensor.io.writing import writer_of

MOVEMENTS, REPETITIONS = ("wrist flexion", "wrist extension", "power grip", "open hand"), 6
ROWS, COLUMNS, RATE = 8, 4, 2000
STEPS, WALK_RATE = 12, 1000


def _recording(data: Array, rate: float) -> Recording:
    return Recording(data.round(2), rate, [f"EMG {k + 1}" for k in range(data.shape[1])], ["uV"] * data.shape[1])


def _faulty_grid() -> Recording:
    """Four seconds of smooth sources. Channel 6 is noisy, 19 picks up mains and 28 is flat; 3 % of samples are lost."""
    random = np.random.default_rng(0)
    places, sources = np.argwhere(np.ones((ROWS, COLUMNS))), random.uniform(-1, [ROWS, COLUMNS], (40, 2))
    mixing = np.exp(-((sources[:, None] - places) ** 2).sum(axis=2) / 8)
    data = 100 * band_pass(random.standard_normal((4 * RATE, len(sources))), RATE, 30, 250, order=2) @ mixing
    data += random.normal(0, 1.5, data.shape)
    data[:, 5] += random.normal(0, data.std(), len(data))
    data[:, 18] += 2 * data.std() * np.sin(2 * np.pi * 50 * np.arange(len(data)) / RATE)
    data[:, 27] = 0
    return _recording(np.where(random.random(data.shape) < 0.03, np.nan, data), RATE)


def _walk() -> tuple[Recording, Array]:
    """Twelve steps of eight muscles, which three synergies drive in turn; and the second at which each step starts."""
    random = np.random.default_rng(1)
    starts = 0.5 + np.cumsum([0, *random.normal(1.1, 0.04, STEPS)]).round(3)
    seconds = np.arange(round((starts[-1] + 0.5) * WALK_RATE)) / WALK_RATE
    phase = np.interp(seconds, starts, np.arange(len(starts)))[:, None] % 1
    drive = np.exp(-(((phase - [0.12, 0.45, 0.8]) / 0.09) ** 2)) @ random.random((3, 8)) ** 3 + 0.02
    return _recording(200 * drive * band_pass(random.standard_normal(drive.shape), WALK_RATE), WALK_RATE), starts


def example_files(folder: Path) -> dict[Path, Writer]:
    session, rows = simulate("1"), []
    grid = "\n".join(",".join(map(str, row)) for row in np.arange(1, ROWS * COLUMNS + 1).reshape(ROWS, COLUMNS))
    walk, steps = _walk()
    recordings = {folder / "simulated-grid.csv": _faulty_grid(), folder / "simulated-walk.csv": walk}
    for trial in (trial for movement in MOVEMENTS for trial in session.of(movement)[:REPETITIONS]):
        name = f"trials/{trial.movement.replace(' ', '-')}-{trial.repetition}.csv"
        recordings[folder / name] = _recording(trial.data[:2000], session.rate)
        rows.append({"file": name, "subject": "simulated", "movement": trial.movement, "repetition": trial.repetition})
    config = (
        "# emgtensor study --config study.yaml\nversion: 1\nsheet: {file: sheet.csv}\nstudies: [gestures, synergies]\n"
    )
    return {path: writer_of(recording, path) for path, recording in recordings.items()} | {
        folder / "layout.csv": lambda path: path.write_text(grid + "\n"),
        folder / "sheet.csv": table_writer(rows),
        folder / "steps.csv": table_writer({"touchdown": start} for start in steps.tolist()),
        folder / "study.yaml": lambda path: path.write_text(config),
    }
