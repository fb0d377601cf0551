"""Text exports: any way of saving them, the vendors' dialects, gaps, and refusals."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import emgtensor as et

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
VALUES = np.random.default_rng(0).normal(0, 50, (40, 2)).round(3)


def rows(pattern, step=0.001):
    return "".join(pattern.format(k=k, t=k * step, a=a, b=b) + "\n" for k, (a, b) in enumerate(VALUES))


def read(folder, text, encoding="utf-8", **options):
    (folder / "trial.csv").write_bytes(text.encode(encoding))
    return et.read(folder / "trial.csv", **options)


@given(
    st.sampled_from([",", ";", "\t", " ", ", ", "|"]),
    st.booleans(),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["", "Trial 3 of Zoë\n\n", "# exported today\n"]),
    st.sampled_from([str.lower, str.upper, str.title]),
    st.sampled_from([1000, 2048, 1259.259]),
    st.integers(0, 999),
)
def test_any_way_of_saving_gives_the_same_recording(
    tmp_path_factory, delimiter, comma, encoding, ending, title, case, rate, seed
):
    random = np.random.default_rng(seed)
    data = random.normal(0, 10.0 ** random.integers(-6, 4), (300, 3))
    data[random.random(data.shape) < 0.1] = np.nan
    gap = "NaN" if delimiter == " " else random.choice(["", "nan", "NA"])
    lines = [[case("time"), "biceps(µV)", "triceps[mV]", "réf"]]
    lines += [[f"{k / rate:.7f}", *(gap if x != x else repr(x) for x in row)] for k, row in enumerate(data.tolist())]
    point = "," if comma and "," not in delimiter else "."
    body = [delimiter.join(cell.replace(".", point) for cell in line) for line in lines]
    body.insert(random.integers(1, 300), "")
    text = (title + "\n".join(body) + "\n\n").replace("\n", ending)
    recording = read(tmp_path_factory.mktemp("text"), text, encoding)
    assert np.array_equal(recording.data, data, equal_nan=True)
    assert recording.rate == pytest.approx(rate, rel=1e-5)
    assert recording.channels == ["biceps", "triceps", "réf"]
    assert recording.units == ["µV", "mV", ""]


OPENSIGNALS = {"column": ["nSeq", "DI", "A1", "A2", "A3"], "sensor": ["EMG", "ACC", "EMGBITREV"], "sampling rate": 500}
EXPORTS = {
    "noraxon": (
        '"type","name","time_units","begin_time","frequency","count"\n"record","Lift","s",0.0,1500,40\n\n'
        '"time","Activity","Marker","LT BICEPS (uV)","RT BICEPS (uV)"\n' + rows('{t:.5f},"","",{a},{b}', 1 / 1500),
        1500,
        ["LT BICEPS", "RT BICEPS"],
    ),
    "older noraxon": (
        'Name\tLift\nFrequency\t1000\nDate\t01.02.2020\n\n"Time,s"\t"A,uV"\t"B,uV"\n' + rows("{t:.3f}\t{a}\t{b}"),
        1000,
        ["A", "B"],
    ),
    "openbci": (
        "%OpenBCI Raw EXG Data\n%Number of channels = 2\n%Sample Rate = 250 Hz\nSample Index, EXG Channel 0, "
        "EXG Channel 1, Accel Channel 0, Analog Channel 0, Timestamp, Timestamp (Formatted)\n"
        + rows("{k}.0, {a}, {b}, 0.0{k}, {k}, 1.6E9, 2021-03-15 12:36:14.000"),
        250,
        ["EXG Channel 0", "EXG Channel 1"],
    ),
    "older openbci": (
        "%OpenBCI Raw EEG Data\n%Number of channels = 2\n%Sample Rate = 200.0 Hz\n%First Column = SampleIndex\n"
        + rows("{k}, {a}, {b}, 0.0{k}, 0.1, 0.2, 12:00:00.000, 1571"),
        200,
        ["EXG Channel 0", "EXG Channel 1"],
    ),
    "opensignals": (
        f"# OpenSignals Text File Format\n# {json.dumps({'00:07': OPENSIGNALS})}\n# EndOfHeader\n"
        + rows("{k}\t0\t{a}\t{k}\t{b}\t"),
        500,
        ["A1", "A3"],
    ),
    "trigno discover": (
        "Application:, Trigno Discover\nCollection Length (seconds):, 0.02\nSensor 1, , , , Sensor 2\n"
        "sensor mode: 40, , , , sensor mode: 40\nEMG 1 Time Series (s), EMG 1 (mV), ACC X Time Series (s), ACC X (G), "
        "EMG 1 Time Series (s), EMG 1 (mV)\n, 2000 Hz, , 100 Hz, , 2000 Hz\n, 0.0005 s, , 0.01 s, , 0.0005 s\n"
        + rows("{t:.4f}, {a}, , , {t:.4f}, {b}", 0.0005),
        2000,
        ["Sensor 1: EMG 1", "Sensor 2: EMG 1"],
    ),
    "vicon with a force plate and markers": (
        "Devices\n2000\n,,Plate - Force,EMG - Voltage,\nFrame,Sub Frame,Fz,a,b\n,,N,V,V\n"
        + rows("1,{k},700.{k},{a},{b}")
        + "\nTrajectories\n100\nFrame,Sub Frame,X\n1,0,5\n",
        2000,
        ["a", "b"],
    ),
    "savetxt": ("# fs = 2 kHz\n# left right\n" + rows("{a:.6e} {b:.6e}"), 2000, ["left", "right"]),
    "pandas": ("Sampling rate (Hz),500\n,0,1\n" + rows("{k},{a},{b}"), 500, ["0", "1"]),
    "milliseconds": ("Time (ms);a;b\n" + rows("{t};{a};{b}", 0.5), 2000, ["a", "b"]),
    "rounded times": ("t,a,b\n" + rows("{t:.3f},{a},{b}", 1 / 800), pytest.approx(800, rel=0.01), ["a", "b"]),
    "clock times": ("Timestamp,a,b\n" + rows("2024-05-01 10:00:00.{k:03},{a},{b}"), 1000, ["a", "b"]),
    "a row of units": ('time,"a\nleft",b\n[s],[-],[mV]\n' + rows("{t:.3f},{a},{b}"), 1000, ["a left", "b"]),
    "no header": (rows("{t:.3f},{a},{b}"), 1000, ["ch1", "ch2"]),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_exports(name, tmp_path):
    text, rate, channels = EXPORTS[name]
    recording = read(tmp_path, text)
    assert recording.rate == rate
    assert recording.channels == channels
    assert np.allclose(recording.data, VALUES)


def test_jumps_in_time_become_gaps(tmp_path):
    lines = rows("{t:.3f},{a},{b}").splitlines(keepends=True)
    recording = read(tmp_path, "time,a,b\n" + "".join(lines[:10] + lines[13:30] + lines[31:]))
    assert recording.rate == 1000
    assert np.flatnonzero(np.isnan(recording.data[:, 0])).tolist() == [10, 11, 12, 30]


def test_one_column_with_decimal_commas(tmp_path):
    assert np.array_equal(read(tmp_path, "EMG\n" + rows("{a}").replace(".", ","), rate=1).data, VALUES[:, :1])


def test_channels_override_the_choice(tmp_path):
    text = "time,force,a\n" + rows("{t:.3f},{a},{b}")
    assert read(tmp_path, text).channels == ["a"]
    assert read(tmp_path, text, channels="1-2").channels == ["force", "a"]
    assert read(tmp_path, text, channels="A").channels == ["a"]
    assert read(tmp_path, text, channels=[0]).channels == ["force"]


GOOD = "time,a,b\n" + rows("{t:.3f},{a},{b}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("time,a,b\n", "no samples"),
        ("time,a,b\n0,1.5,2.5\n", "a single sample"),
        ("time,a,b\n" + rows("{t:.3f},1,1"), "constant"),
        ("time,a,b\n" + rows("{t:.3f},,"), "every sample is missing"),
        (GOOD + "0.040,1", "truncated: line 42"),
        (GOOD + "0.040,1,2,3\n" + "0.041,1,2\n" * 90, "line 42 has 4 values"),
        (GOOD.replace(str(VALUES[1, 1]), "oops"), "line 3 has 'oops'"),
        ("a,b\n#DIV/0!,1.5\n" + rows("{a},{b}"), "line 2 has '#DIV/0!'"),
        (GOOD + "0.001,1,2\n", "backwards at line 42"),
        (GOOD + "1e9,1,2\n", "leaps"),
        ("# Sampling rate: 2000 Hz\ntime (s),a,b\n" + rows("{t:.3f},{a},{b}"), "header says 2000 Hz"),
        ("time,a,b\n" + rows("{t},{a},{b}", 0.5), "no unit"),
        ("a,b\n" + rows("{a},{b}"), "no sampling rate .* --rate"),
        ("\0\1\2binary", "is not text"),
    ],
)
def test_unusable_text_is_refused_with_its_cause(text, message, tmp_path):
    with pytest.raises(et.InputError, match=f"trial.csv: .*{message}"):
        read(tmp_path, text)


@pytest.mark.parametrize(("cycle", "step"), [(16, 1), (256, 2), (201, 1), (10**6, 1)])
def test_jumps_of_a_packet_counter_become_gaps_and_its_wraps_do_not(cycle, step, tmp_path):
    lost = [14, 15, 16, 300, 555]
    values = np.random.default_rng(0).normal(0, 50, 700).round(3)
    lines = [f"{k * step % cycle},{value}\n" for k, value in enumerate(values) if k not in lost]
    recording = read(tmp_path, "# fs = 250\nSample Index,EMG\n" + "".join(lines))
    values[lost] = np.nan
    np.testing.assert_array_equal(recording.data[:, 0], values)


@pytest.mark.parametrize(("delimiter", "mark"), [("\t", ","), (";", ","), (",", ","), (";", "."), ("\t", ".")])
@pytest.mark.parametrize("size", [1500, 10**6])
def test_thousands_separators(tmp_path, delimiter, mark, size):
    counts = np.random.default_rng(0).normal(0, [1500, size], (400, 2)).astype(int)
    cell = '"{:,}"' if delimiter == mark else "{:,}"
    lines = [delimiter.join(cell.format(value).replace(",", mark) for value in row) for row in counts]
    with pytest.warns(UserWarning, match="is read as 1234"):
        recording = read(tmp_path, "\n".join([f"TA{delimiter}SOL", *lines]), rate=1000)
    assert np.array_equal(recording.data, counts)


@pytest.mark.parametrize("mark", ",.")
@pytest.mark.parametrize("form", ["{:.3f}", "{:g}"])
def test_three_decimals_are_no_thousands(tmp_path, mark, form):
    values = np.random.default_rng(0).uniform(100, 900, (400, 2)).round(3)
    values[::20] = values[::20].round()
    lines = [f"{k};" + ";".join(form.format(value).replace(".", mark) for value in row) for k, row in enumerate(values)]
    assert np.array_equal(read(tmp_path, "\n".join(["Frame;TA;SOL", *lines]), rate=1000).data, values)
