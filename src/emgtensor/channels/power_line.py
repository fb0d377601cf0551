"""Finding mains hum, and taking it out.

Each few seconds get a least-squares fit of the line and its harmonics. The phase follows the hum's own, and a
harmonic's amplitude may change as fast as the data show that it does. Only what stands above the EMG around it is
taken, so the spectrum keeps no notch.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre, polynomial
from scipy import fft
from scipy.ndimage import uniform_filter1d

from emgtensor.core.arrays import Array, true_spans
from emgtensor.core.parallel import Block, equal_blocks, parallel_map

MAINS, HARMONICS = (50, 60), 9
BLOCK_SECONDS, FADE_SECONDS, SHORTEST = 4, 0.5, 0.5
OFF = 1.0  # Hz that the fundamental may lie from its nominal value.
FLOOR_HERTZ = 10  # The EMG around a line is measured this far to each side.
PROMINENCE = 20  # A line's peak over that floor. The peaks of EMG's own spectrum stay below this.
SHARE = 0.2  # Of a channel's other power. Fainter hum adds under a tenth to its RMS, and many recordings have some.
SAME_SOURCE = 0.1  # Hz. Channels whose fundamentals agree this well are fitted together.
DEGREE, PENALTY = 6, 5.0  # Of the polynomial for a harmonic's amplitude; and what a term must explain, in floors.
PHASE_PIECES = 12


class Hum(NamedTuple):
    """What was taken out of one channel. Sizes are RMS values, as shares of the RMS that is left."""

    channel: int
    start: int
    end: int
    hertz: float
    size: float
    expected_error: float


class _Lines(NamedTuple):
    """For each channel of one block: the fundamental, the power of its prominent harmonics, and the other power."""

    hertz: Array
    power: Array
    rest: Array


def _centred(block: Array) -> tuple[Array, Array]:
    """Channels x samples without their offset, and zero where missing; and where they are not."""
    rows = np.ascontiguousarray(block.T)
    seen = ~np.isnan(rows)
    means = np.where(seen, rows, 0).sum(axis=1, keepdims=True) / seen.sum(axis=1, keepdims=True).clip(1)
    return np.where(seen, rows - means, 0), seen


def _orders(fundamental: float, rate: float) -> Array:
    orders = np.arange(1, HARMONICS + 1)
    return orders[orders * fundamental < rate / 2 - 2]


def _with_aliases(fundamental: float, rate: float) -> tuple[Array, Array]:
    """The harmonics to fit, and where each shows. Slow armbands have no filter that would stop the third."""
    orders = _orders(fundamental, rate)
    third = abs(3 * fundamental - rate * round(3 * fundamental / rate))
    if len(orders) < 3 and FLOOR_HERTZ < third < rate / 2 - 2 and np.abs(orders * fundamental - third).min() > OFF / 4:
        return np.r_[orders, 3], np.r_[orders * fundamental, third]
    return orders, orders * fundamental


def _floor(power: Array, hertz: Array, centre: float) -> Array:
    """The mean power of a bin of EMG near ``centre``, from the median, which the line itself hardly moves."""
    low, high = np.searchsorted(hertz, [centre - FLOOR_HERTZ, centre + FLOOR_HERTZ])
    return np.median(power[:, low:high], axis=1) / np.log(2) + 1e-30


def _lines(block: Array, rate: float) -> _Lines:
    rows = _centred(block)[0]
    scale = np.abs(rows).max(axis=1, keepdims=True) + 1e-300
    window = np.hanning(rows.shape[1] + 2)[1:-1] ** 0.5
    length = fft.next_fast_len(2 * rows.shape[1], real=True)
    spectrum, hertz = fft.rfft((rows / scale * window).astype(np.float32), length), fft.rfftfreq(length, 1 / rate)
    power = spectrum.real**2 + spectrum.imag**2
    lobe = np.arange(-4, 5)  # Bins that hold a line, even one that drifts a little.
    channels, best = np.arange(len(rows)), _Lines(*np.zeros((3, len(rows))))
    for nominal in MAINS:
        orders = _orders(nominal + OFF, rate)
        if not len(orders):
            continue
        tried = nominal + np.arange(-OFF, OFF, hertz[1] / 4)
        bins = np.round(np.outer(orders, tried) / hertz[1]).astype(int)
        floors = np.column_stack([_floor(power, hertz, order * nominal) for order in orders])
        above = power[:, bins] / floors[..., None]
        chosen = (power[:, bins] * (above > PROMINENCE)).sum(axis=1).argmax(axis=1)
        prominent = above[channels, :, chosen] > PROMINENCE
        around = (bins.T[chosen][..., None] + lobe).clip(0, len(hertz) - 1)
        excess = (power[channels[:, None, None], around] - floors[..., None]).sum(axis=2)
        line = (excess * prominent).sum(axis=1)
        best = _Lines(np.where(line > best.power, tried[chosen], best.hertz), np.maximum(line, best.power), best.rest)
    unit = 2 * scale[:, 0] ** 2 / (length * np.sum(window**2))
    rest = power[:, np.searchsorted(hertz, 15) :].sum(axis=1) - best.power
    return _Lines(best.hertz, best.power * unit, rest.clip(0) * unit)


def _phase(rows: Array, fundamental: float, rate: float) -> Array:
    """The phase of the mains at each sample: a parabola through that of its strongest harmonic, so it may drift."""
    steady = 2 * np.pi * fundamental * np.arange(rows.shape[1]) / rate
    edges = np.linspace(0, rows.shape[1], PHASE_PIECES + 1).astype(int)
    orders = _orders(fundamental, rate)[:5]
    pieces = [np.add.reduceat(rows * np.exp(-1j * order * steady), edges[:-1], axis=1) for order in orders]
    strongest = int(np.argmax([np.sum(np.abs(piece.sum(axis=1)) ** 2) for piece in pieces]))
    course = np.linalg.svd(pieces[strongest], full_matrices=False)[2][0]
    middles = (edges[:-1] + edges[1:] - 1) / 2 / rows.shape[1]
    drift = polynomial.polyfit(middles, np.unwrap(np.angle(course)), 2, w=np.abs(course) + 1e-9)
    return steady + polynomial.polyval(np.arange(rows.shape[1]) / rows.shape[1], drift) / orders[strongest]


def _quiet_weights(residual: Array, seen: Array, rate: float) -> Array:
    """Quiet moments weigh most, so that contractions do not leak into the fit."""
    width = round(0.2 * rate)
    shares = residual**2 / ((residual**2).mean(axis=1, keepdims=True) + 1e-300)
    power = uniform_filter1d(shares.sum(axis=0), width) / uniform_filter1d(seen.sum(axis=0) + 1e-3, width)
    return 1 / np.sqrt(power.clip(0) + 0.05)


def _fit(block: Array, fundamental: float, rate: float) -> tuple[Array, Array]:
    """The hum of channels that share one source, as samples x channels, and the power of each one's error."""
    rows, seen = _centred(block)
    width = round(rate / 10)  # A mean over 0.1 s holds nothing of 50 or 60 Hz.
    rows = seen * (rows - uniform_filter1d(rows, width) / uniform_filter1d(seen + 1e-9, width))
    samples, (orders, centres) = rows.shape[1], _with_aliases(fundamental, rate)
    angles = np.outer(orders, _phase(rows / (rows.std(axis=1, keepdims=True) + 1e-300), fundamental, rate))
    waves = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    steady = waves.reshape(-1, samples)
    weights = _quiet_weights(
        seen * (rows - 2 * (rows @ steady.T) @ steady / seen.sum(axis=1)[:, None].clip(1)), seen, rate
    )
    degree = min(DEGREE, int(2 * samples / rate))
    courses = legendre.legvander(np.linspace(-1, 1, samples), degree).T
    basis = (courses[:, None, None] * waves).reshape(-1, samples)  # Ordered by degree, harmonic, and cosine or sine.
    weighted = basis * weights
    gram, sums = weighted @ weighted.T, (rows * weights) @ weighted.T
    ridge = 1e-6 * np.trace(gram) / len(gram) * np.eye(len(gram))
    grams = [gram - weighted[:, ~known] @ weighted[:, ~known].T + ridge for known in seen]

    full = np.array([np.linalg.solve(own, total) for own, total in zip(grams, sums, strict=True)])
    power = np.abs(fft.rfft(seen * weights * (rows - full @ basis))) ** 2 / seen.sum(axis=1)[:, None].clip(1)
    floors = np.column_stack([_floor(power, fft.rfftfreq(samples, 1 / rate), centre) for centre in centres])
    plain, kept, errors = basis @ basis.T / samples, np.zeros_like(full), np.zeros(len(rows))
    for channel, (own, total, floor) in enumerate(zip(grams, sums, floors, strict=True)):
        gains = (np.linalg.solve(np.linalg.cholesky(own), total) ** 2).reshape(degree + 1, -1, 2).mean(axis=2) / floor
        worth = np.cumsum(gains - PENALTY, axis=0)
        terms = np.where(worth.max(axis=0) > 0, worth.argmax(axis=0) + 1, 0)
        used = np.flatnonzero(np.repeat(np.arange(degree + 1)[:, None] < terms, 2))
        inverse = np.linalg.inv(own[np.ix_(used, used)])
        kept[channel, used] = inverse @ total[used]
        errors[channel] = np.sum(inverse * plain[np.ix_(used, used)] * floor[used // 2 % len(orders)])
    return (kept @ basis).T, errors


def _sources(hertz: Array) -> list[Array]:
    """Places in ``hertz`` that hold about the same frequency."""
    order = np.argsort(hertz)
    return np.split(order, np.flatnonzero(np.diff(hertz[order]) > SAME_SOURCE) + 1)


def _fade(block: Block, samples: int) -> Array:
    """Weights over a block's rows, which add up to 1 with its neighbours'."""
    at = np.arange(block.rows.start, block.rows.stop) + 0.5
    rise = (at - block.rows.start) / (2 * block.inner.start) if block.inner.start else np.ones(len(at))
    beyond = block.rows.stop - block.core.stop
    fall = (block.rows.stop - at) / (2 * beyond) if block.core.stop < samples else np.ones(len(at))
    return np.minimum(rise, fall).clip(max=1)


def remove_hum(data: Array, rate: float, channels: Array, ignored: Array) -> list[Hum]:
    """Take the hum out of those ``channels`` in which it matters, in place. ``ignored`` samples play no part.

    It matters once it reaches ``SHARE`` of the channel's power. It is then taken out wherever it can be seen.
    """
    if len(data) < SHORTEST * rate or not len(channels) or not len(_orders(MAINS[0] + OFF, rate)):
        return []
    parts = equal_blocks(len(data), round(BLOCK_SECONDS * rate), round(FADE_SECONDS * rate))

    def read(rows: slice, columns: Array) -> Array:
        return np.where(ignored[rows], np.nan, data[rows]).take(columns, axis=1)

    found = parallel_map(lambda part: _lines(read(part.core, channels), rate), parts, "Looking for hum")
    hertz, power, rest = np.array(list(found)).swapaxes(0, 1)
    humming = (power > SHARE * np.maximum(rest, rest.mean(axis=0))).any(axis=0)
    treated = humming & (power > 0)
    # A contraction can hide a line that the blocks on both sides of it show.
    treated[1:-1] |= treated[:-2] & treated[2:]
    hertz[1:] = np.where(power[1:] > 0, hertz[1:], hertz[:-1])

    def fit(number: int) -> tuple[Array, Array]:
        part, own = parts[number], np.flatnonzero(treated[number])
        block = read(part.rows, channels[own])
        errors = np.zeros(len(own))
        for source in _sources(hertz[number, own]) if len(own) else []:
            block[:, source], errors[source] = _fit(block[:, source], np.median(hertz[number, own[source]]), rate)
        return block * _fade(part, len(data))[:, None], errors

    def subtract(number: int, hum: Array) -> None:
        place = parts[number].rows, channels[treated[number]]
        data[place] -= np.where(ignored[place], 0, hum)

    errors, waiting = np.zeros_like(power), np.empty(0)
    for number, (hum, error) in enumerate(parallel_map(fit, range(len(parts)), "Taking out hum")):
        errors[number, treated[number]] = error
        if number:  # Only now has the last block that reads its rows been fitted.
            subtract(number - 1, waiting)
        waiting = hum
    subtract(len(parts) - 1, waiting)

    taken = []
    for place in np.flatnonzero(humming):
        for first, last in true_spans(treated[:, place]):
            own = slice(first, last), place
            size, error = np.sqrt(np.array([power[own].sum(), errors[own].sum()]) / (rest[own].sum() + 1e-300)).tolist()
            start, end = parts[first].rows.start, parts[last - 1].rows.stop
            taken.append(Hum(int(channels[place]), start, end, float(np.median(hertz[own])), size, error))
    return taken
