"""A recording with all that one can hold: a gap, events, a start time and other channels."""

from datetime import datetime

import numpy as np

import emgtensor as et

RANDOM = np.random.default_rng(0)
START = datetime(2021, 3, 4, 5, 6, 7)
NAMES = ["L Gastrocnemius Medialis", "R Gastrocnemius Medialis", "Бицепс"]
DATA = RANDOM.normal(100, 50, (2500, 3))
DATA[700:900, 1] = np.nan
OTHERS = et.Signal("Force", "N", 100, RANDOM.normal(300, 9, 250)), et.Signal("aux", "", 1000, np.arange(2500.0) // 500)
EVENTS = et.Event(0.25, 0, "début"), et.Event(1.5, 0.5, "lift")
WHOLE = et.Recording(DATA, 1000, NAMES, ["microvolts", "µV", "uV"], events=EVENTS, start=START, others=OTHERS)
