"""Finding mains hum (power-line interference), and subtracting it.

Each block of a few seconds gets a weighted least-squares fit of the fundamental and its harmonics:

    hum(t) = sum_k a_k(t) cos(k phase(t)) + b_k(t) sin(k phase(t))

The phase follows that of the hum. The amplitudes a and b are Legendre polynomials, of as high a degree as the data
support. Only what stands above the EMG around it is subtracted, so the spectrum keeps no notch.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre, polynomial
from scipy import fft
from scipy.ndimage import uniform_filter1d

from emgtensor.core.arrays import Array, true_spans
from emgtensor.core.parallel import Block, equal_blocks, parallel_map

MAINS_HERTZ = (50, 60)
HARMONICS = 9
TOLERANCE_HERTZ = 1.0  # How far the fundamental may lie from its nominal value.
NYQUIST_MARGIN_HERTZ = 2  # A harmonic closer to half the sampling rate is not fitted.

BLOCK_SECONDS = 4
FADE_SECONDS = 0.5  # Blocks reach this far into their neighbours, and are cross-faded there.
SHORTEST_SECONDS = 0.5  # Of a recording.

FLOOR_HERTZ = 10  # The EMG around a line is measured this far to each side.
PROMINENCE = 20  # A line's peak over that floor. The peaks of the EMG's spectrum stay below this.
LOBE_BINS = np.arange(-4, 5)  # Around its peak, these hold a line, even one that drifts a little.
LOWEST_EMG_HERTZ = 15
HUM_SHARE = 0.2  # Of a channel's other power. Fainter hum adds under a tenth to its RMS, and many recordings have some.

SAME_SOURCE_HERTZ = 0.1  # Channels whose fundamentals agree this well are fitted together.
PHASE_SEGMENTS = 12  # The phase is measured in so many parts of a block,
PHASE_HARMONICS = 5  # on the strongest of so many harmonics.
ACTIVITY_SECONDS = 0.2  # For the moving power that weights the samples.
HIGHEST_DEGREE = 6  # Of the polynomial for a harmonic's amplitude.
TERM_PENALTY = 5.0  # What a term of it must explain, in multiples of the floor.


class Hum(NamedTuple):
    """What was subtracted from the samples ``start`` to ``end`` of one channel.

    ``size`` and ``expected_error`` are RMS values, as shares of the RMS that is left.
    """

    channel: int
    start: int
    end: int
    hertz: float
    size: float
    expected_error: float


class _Lines(NamedTuple):
    """For each channel: the fundamental, the power of its prominent harmonics, and the other power."""

    hertz: Array
    power: Array
    other_power: Array


def _centred(block: Array) -> tuple[Array, Array]:
    """A block as channels x samples, less each channel's mean and zero where missing; and a mask of the observed."""
    signals = np.ascontiguousarray(block.T)
    observed = ~np.isnan(signals)
    means = np.where(observed, signals, 0).sum(axis=1, keepdims=True) / observed.sum(axis=1, keepdims=True).clip(1)
    return np.where(observed, signals - means, 0), observed


def _harmonic_orders(fundamental: float, rate: float) -> Array:
    """1, 2, 3 and so on, for the harmonics below half the sampling rate."""
    orders = np.arange(1, HARMONICS + 1)
    return orders[orders * fundamental < rate / 2 - NYQUIST_MARGIN_HERTZ]


def _harmonics_with_alias(fundamental: float, rate: float) -> tuple[Array, Array]:
    """The orders of the mains harmonics to fit (1 is the fundamental), and the frequency in Hz at which each shows.

    Slow armbands have no anti-aliasing filter that would stop the third, so its alias is fitted if it stands clear.
    """
    orders = _harmonic_orders(fundamental, rate)
    frequencies = orders * fundamental
    alias = abs(3 * fundamental - rate * round(3 * fundamental / rate))
    third_is_aliased = len(orders) < 3 and FLOOR_HERTZ < alias < rate / 2 - NYQUIST_MARGIN_HERTZ
    if third_is_aliased and np.abs(frequencies - alias).min() > TOLERANCE_HERTZ / 4:
        return np.r_[orders, 3], np.r_[frequencies, alias]
    return orders, frequencies


def _spectral_floor(power: Array, hertz: Array, centre: float) -> Array:
    """Each channel's mean power in a bin of EMG near ``centre``, from the median, which the line itself hardly moves.

    A periodogram's bins are exponentially distributed, so their mean is their median over ln 2.

    ``power`` is channels x frequencies, at ``hertz``; the bins within 10 Hz of ``centre`` (Hz) are used.
    """
    low, high = np.searchsorted(hertz, [centre - FLOOR_HERTZ, centre + FLOOR_HERTZ])
    return np.median(power[:, low:high], axis=1) / np.log(2) + 1e-30


def _best_fundamental(power: Array, hertz: Array, nominal: float, orders: Array) -> tuple[Array, Array]:
    """Each channel's fundamental near ``nominal`` Hz whose prominent harmonics have most power; and that power.

    ``power`` is channels x frequencies, at ``hertz``, and ``orders`` the harmonics' numbers. A harmonic is prominent at
    over 20 times the floor, the EMG's power around it. Only power above the floor is returned: 0 if none is prominent.
    """
    channels = np.arange(len(power))
    bin_width = hertz[1]
    candidates = nominal + np.arange(-TOLERANCE_HERTZ, TOLERANCE_HERTZ, bin_width / 4)
    bins = np.round(np.outer(orders, candidates) / bin_width).astype(int)
    floors = np.column_stack([_spectral_floor(power, hertz, order * nominal) for order in orders])
    peaks = power[:, bins]  # Channels x harmonics x candidates.
    is_prominent = peaks / floors[..., None] > PROMINENCE
    best = np.where(is_prominent, peaks, 0).sum(axis=1).argmax(axis=1)

    # Channels x harmonics x the bins around each peak.
    lobes = (bins.T[best][..., None] + LOBE_BINS).clip(0, len(hertz) - 1)
    above_floor = (power[channels[:, None, None], lobes] - floors[..., None]).sum(axis=2)
    line_power = (above_floor * is_prominent[channels, :, best]).sum(axis=1)
    return candidates[best], line_power


def _find_lines(block: Array, rate: float) -> _Lines:
    """The frequency and power of each channel's hum (near 50 or 60 Hz, whichever is stronger), and its other power.

    ``block`` is samples x channels, with NaN where missing. Powers are mean squares, the other one above 15 Hz. Without
    hum, the frequency and its power are 0.
    """
    signals, _ = _centred(block)
    samples = signals.shape[1]
    scale = np.abs(signals).max(axis=1, keepdims=True) + 1e-300  # Makes single precision safe in any unit.
    window = np.hanning(samples + 2)[1:-1] ** 0.5
    fft_length = fft.next_fast_len(2 * samples, real=True)
    spectrum = fft.rfft((signals / scale * window).astype(np.float32), fft_length)
    hertz = fft.rfftfreq(fft_length, 1 / rate)
    power = spectrum.real**2 + spectrum.imag**2

    fundamentals = np.zeros(len(signals))
    hum_power = np.zeros(len(signals))
    for nominal in MAINS_HERTZ:
        orders = _harmonic_orders(nominal + TOLERANCE_HERTZ, rate)
        if len(orders):
            line_hertz, line_power = _best_fundamental(power, hertz, nominal, orders)
            fundamentals = np.where(line_power > hum_power, line_hertz, fundamentals)
            hum_power = np.maximum(line_power, hum_power)
    other_power = power[:, np.searchsorted(hertz, LOWEST_EMG_HERTZ) :].sum(axis=1) - hum_power
    # Parseval's theorem for a one-sided spectrum, with the window and the scaling undone.
    to_mean_square = 2 * scale[:, 0] ** 2 / (fft_length * np.sum(window**2))
    return _Lines(fundamentals, hum_power * to_mean_square, other_power.clip(0) * to_mean_square)


def _mains_phase(signals: Array, fundamental: float, rate: float) -> Array:
    """The mains phase at each sample, in radians: that of a steady ``fundamental`` (Hz), plus a parabola for drift.

    ``signals`` is channels x samples. The drift is measured on the strongest harmonic, in which the channels' common
    phase is their first singular vector after demodulation.
    """
    samples = signals.shape[1]
    steady_phase = 2 * np.pi * fundamental * np.arange(samples) / rate
    edges = np.linspace(0, samples, PHASE_SEGMENTS + 1).astype(int)
    orders = _harmonic_orders(fundamental, rate)[:PHASE_HARMONICS]
    # For each harmonic, its complex amplitude: channels x segments.
    phasors = [np.add.reduceat(signals * np.exp(-1j * order * steady_phase), edges[:-1], axis=1) for order in orders]
    strongest = int(np.argmax([np.sum(np.abs(phasor.sum(axis=1)) ** 2) for phasor in phasors]))
    common_phasor = np.linalg.svd(phasors[strongest], full_matrices=False)[2][0]
    midpoints = (edges[:-1] + edges[1:] - 1) / 2 / samples
    drift = polynomial.polyfit(midpoints, np.unwrap(np.angle(common_phasor)), 2, w=np.abs(common_phasor) + 1e-9)
    return steady_phase + polynomial.polyval(np.arange(samples) / samples, drift) / orders[strongest]


def _sample_weights(signals: Array, observed: Array, sinusoids: Array, rate: float) -> Array:
    """A weight for each sample. Quiet moments weigh most, so that contractions do not leak into the fit.

    The activity is what a rough fit of the ``sinusoids`` (rows) leaves of ``signals`` (channels x samples).
    """
    rough_hum = 2 * (signals @ sinusoids.T) @ sinusoids / observed.sum(axis=1)[:, None].clip(1)
    residual_power = (observed * (signals - rough_hum)) ** 2
    relative_power = residual_power / (residual_power.mean(axis=1, keepdims=True) + 1e-300)
    width = round(ACTIVITY_SECONDS * rate)
    observed_channels = uniform_filter1d(observed.sum(axis=0) + 1e-3, width)
    activity = uniform_filter1d(relative_power.sum(axis=0), width) / observed_channels
    # Activity averages about 1, so the 0.05 limits the weight of silent moments.
    return 1 / np.sqrt(activity.clip(0) + 0.05)


def _select_terms(gram: Array, projections: Array, floors: Array, degree: int) -> Array:
    """The indexes of the terms of the hum's fit that one channel's data support, from the fit's normal equations.

    A term is a polynomial in time multiplied by a harmonic's cosine or sine. Terms are ordered by degree (0 to
    ``degree``), then harmonic, then cosine or sine. Each harmonic keeps its terms up to the degree at which their
    explained power, less a penalty for each, is largest. ``floors`` is the power of the EMG at each harmonic.
    """
    # The square of each is what its term explains beyond the terms before it.
    orthogonal_coefficients = np.linalg.solve(np.linalg.cholesky(gram), projections)
    explained = (orthogonal_coefficients**2).reshape(degree + 1, -1, 2).mean(axis=2) / floors  # Degrees x harmonics.
    benefit = np.cumsum(explained - TERM_PENALTY, axis=0)
    term_counts = np.where(benefit.max(axis=0) > 0, benefit.argmax(axis=0) + 1, 0)
    is_selected = np.arange(degree + 1)[:, None] < term_counts
    return np.flatnonzero(np.repeat(is_selected, 2))


def _fit_hum(block: Array, fundamental: float, rate: float) -> tuple[Array, Array]:
    """The hum of channels that share one source, as samples x channels, and the power of each one's error.

    It is a weighted least-squares fit of the harmonics of ``fundamental`` (Hz), with amplitudes that are polynomials in
    time. ``block`` is samples x channels, with NaN where missing. The error is the mean square by which the EMG is
    expected to have disturbed the fit.
    """
    signals, observed = _centred(block)
    samples = signals.shape[1]
    width = round(rate / 10)  # A mean over 0.1 s holds nothing of 50 or 60 Hz.
    baseline = uniform_filter1d(signals, width) / uniform_filter1d(observed + 1e-9, width)
    signals = observed * (signals - baseline)

    orders, frequencies = _harmonics_with_alias(fundamental, rate)
    standardised = signals / (signals.std(axis=1, keepdims=True) + 1e-300)
    angles = np.outer(orders, _mains_phase(standardised, fundamental, rate))
    sinusoids = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    # One degree for each half second.
    degree = min(HIGHEST_DEGREE, int(2 * samples / rate))
    polynomials = legendre.legvander(np.linspace(-1, 1, samples), degree).T
    basis = (polynomials[:, None, None] * sinusoids).reshape(-1, samples)  # By degree, harmonic, and cosine or sine.

    # The normal equations. Each channel's Gram matrix leaves out the samples that it misses.
    weights = _sample_weights(signals, observed, sinusoids.reshape(-1, samples), rate)
    weighted = basis * weights
    complete_gram = weighted @ weighted.T
    ridge = 1e-6 * np.trace(complete_gram) / len(complete_gram) * np.eye(len(complete_gram))
    grams = [complete_gram - weighted[:, missing] @ weighted[:, missing].T + ridge for missing in ~observed]
    projections = (signals * weights) @ weighted.T

    # What a fit of all terms leaves is the EMG, whose power at each harmonic decides which terms to keep.
    full_fit = np.array([np.linalg.solve(gram, right) for gram, right in zip(grams, projections, strict=True)])
    residual = observed * weights * (signals - full_fit @ basis)
    residual_power = np.abs(fft.rfft(residual)) ** 2 / observed.sum(axis=1)[:, None].clip(1)
    hertz = fft.rfftfreq(samples, 1 / rate)
    floors = np.column_stack([_spectral_floor(residual_power, hertz, frequency) for frequency in frequencies])

    basis_covariance = basis @ basis.T / samples
    coefficients = np.zeros_like(full_fit)
    error_power = np.zeros(len(signals))
    for channel, gram in enumerate(grams):
        terms = _select_terms(gram, projections[channel], floors[channel], degree)
        inverse = np.linalg.inv(gram[np.ix_(terms, terms)])
        coefficients[channel, terms] = inverse @ projections[channel, terms]
        # The EMG's power at each term's harmonic: terms come in cosine and sine pairs, and the harmonics recur by
        # degree.
        term_floors = floors[channel, terms // 2 % len(orders)]
        error_power[channel] = np.sum(inverse * basis_covariance[np.ix_(terms, terms)] * term_floors)
    return (coefficients @ basis).T, error_power


def _group_by_frequency(hertz: Array) -> list[Array]:
    """Groups of the indexes at which ``hertz`` holds about the same frequency."""
    if not len(hertz):
        return []
    order = np.argsort(hertz)
    breaks = np.flatnonzero(np.diff(hertz[order]) > SAME_SOURCE_HERTZ) + 1
    return np.split(order, breaks)


def _cross_fade(block: Block, samples: int) -> Array:
    """Weights over a block's rows, which add up to 1 with its neighbours'. The recording has so many ``samples``.

    ``block.rows`` is the block's own samples, ``block.core``, with a margin on each side; ``block.inner.start`` is the
    length of the first margin. The ramps span twice a margin. There is none at the ends of the recording.
    """
    times = np.arange(block.rows.start, block.rows.stop) + 0.5
    weights = np.ones(len(times))
    if block.inner.start:
        fade_in = (times - block.rows.start) / (2 * block.inner.start)
        weights = np.minimum(weights, fade_in)
    if block.core.stop < samples:
        fade_out = (block.rows.stop - times) / (2 * (block.rows.stop - block.core.stop))
        weights = np.minimum(weights, fade_out)
    return weights


def _describe_hum(channels: Array, blocks: list[Block], lines: _Lines, treated: Array, error_power: Array) -> list[Hum]:
    """One ``Hum`` for each run of successive blocks (of about 4 s) in which hum was subtracted from a channel.

    The mask ``treated`` marks those. It, ``error_power`` (of the fit) and the fields of ``lines`` (the hum's frequency
    and power, and the other power) are blocks x channels; ``channels`` has each column's index in the recording.
    """
    hums = []
    for column, channel in enumerate(channels.tolist()):
        for first, last in true_spans(treated[:, column]):
            run = slice(first, last), column
            other_power = lines.other_power[run].sum() + 1e-300
            hum = Hum(
                channel=channel,
                start=blocks[first].rows.start,
                end=blocks[last - 1].rows.stop,
                hertz=float(np.median(lines.hertz[run])),
                size=float(np.sqrt(lines.power[run].sum() / other_power)),
                expected_error=float(np.sqrt(error_power[run].sum() / other_power)),
            )
            hums.append(hum)
    return hums


def remove_hum(data: Array, rate: float, channels: Array, ignored: Array) -> list[Hum]:
    """Subtract the hum from those ``channels`` in which it matters, in place. ``ignored`` samples play no part.

    It matters once it reaches ``HUM_SHARE`` of the channel's power. It is then subtracted wherever it can be detected.

    ``data`` and the mask ``ignored`` are samples x channels. Returns what was subtracted, and where: nothing if no hum
    matters, or if the recording is too short or too slowly sampled to look for it.
    """
    mains_below_nyquist = len(_harmonic_orders(MAINS_HERTZ[0] + TOLERANCE_HERTZ, rate)) > 0
    if len(data) < SHORTEST_SECONDS * rate or not len(channels) or not mains_below_nyquist:
        return []
    blocks = equal_blocks(len(data), round(BLOCK_SECONDS * rate), round(FADE_SECONDS * rate))

    def read(rows: slice, columns: Array) -> Array:
        return np.where(ignored[rows], np.nan, data[rows]).take(columns, axis=1)

    # A block's `core` is its own samples. Its `rows` add margins that overlap its neighbours, for the cross-fade.
    block_lines = parallel_map(lambda block: _find_lines(read(block.core, channels), rate), blocks, "Looking for hum")
    lines = _Lines(*np.array(list(block_lines)).swapaxes(0, 1))  # Each field is blocks x channels.
    # No less than the channel's mean over the blocks, so that faint hum does not matter just because the muscle rests.
    reference_power = np.maximum(lines.other_power, lines.other_power.mean(axis=0))
    hum_matters = (lines.power > HUM_SHARE * reference_power).any(axis=0)
    treated = hum_matters & (lines.power > 0)
    # A contraction can hide a line that the blocks on both sides of it show.
    treated[1:-1] |= treated[:-2] & treated[2:]
    lines.hertz[1:] = np.where(lines.power[1:] > 0, lines.hertz[1:], lines.hertz[:-1])

    def fit_block(index: int) -> tuple[Array, Array]:
        """The hum of the channels treated in this block (samples x those), cross-faded; and each one's error power."""
        values = read(blocks[index].rows, channels[treated[index]])
        fundamentals = lines.hertz[index, treated[index]]
        hum = np.empty_like(values)
        errors = np.zeros(len(fundamentals))
        for source in _group_by_frequency(fundamentals):
            hum[:, source], errors[source] = _fit_hum(values[:, source], np.median(fundamentals[source]), rate)
        return hum * _cross_fade(blocks[index], len(data))[:, None], errors

    def subtract(index: int, hum: Array) -> None:
        region = blocks[index].rows, channels[treated[index]]
        data[region] -= np.where(ignored[region], 0, hum)

    error_power = np.zeros_like(lines.power)
    previous_hum = np.empty(0)
    for index, (hum, errors) in enumerate(parallel_map(fit_block, range(len(blocks)), "Taking out hum")):
        error_power[index, treated[index]] = errors
        if index > 0:  # Blocks overlap, so one may change only after the next has been fitted.
            subtract(index - 1, previous_hum)
        previous_hum = hum
    subtract(len(blocks) - 1, previous_hum)
    return _describe_hum(channels, blocks, lines, treated, error_power)
