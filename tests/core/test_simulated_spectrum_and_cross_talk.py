import numpy as np
from scipy import signal

from emgtensor.core.simulation import simulate


def test_simulator_is_seeded_band_limited_and_has_cross_talk():
    session = simulate("1")
    data = session.of("power grip")[0].data
    np.testing.assert_array_equal(data, simulate("1").of("power grip")[0].data)
    assert not np.array_equal(data, simulate("2").of("power grip")[0].data)
    frequencies, power = signal.welch(data, session.rate, axis=0)
    assert power[(frequencies > 20) & (frequencies < 350)].sum() > 0.9 * power.sum()
    correlations = np.corrcoef(data.T)
    assert np.diag(correlations, 1).mean() > np.diag(correlations, 5).mean() + 0.2
    assert data.std() > 5 * session.of("neutral")[0].data.std()
