"""C3D files that are built here, byte by byte, from the format's description."""

import struct

import ezc3d
import numpy as np
import pytest

import emgtensor as et

GROUPS = {"POINT": 1, "ANALOG": 2, "TRIAL": 3}


def parameter(name, value):
    group, name = name.split(":")
    kind, shape = (-1, [len(value)]) if isinstance(value, bytes) else (value.itemsize, list(value.shape))
    body = (
        struct.pack(f"<bB{len(shape)}B", kind, len(shape), *shape)
        + bytes(value if kind < 0 else value.tobytes())
        + b"\0"
    )
    return struct.pack("<bb", len(name), GROUPS[group]) + name.encode() + struct.pack("<h", len(body) + 2) + body


def write(path, samples, **extra):
    """One analog channel, with one sample a frame and no markers."""
    stated = {"ANALOG:USED": np.array(1, "<i2"), "ANALOG:RATE": np.array(1000, "<f4"), "ANALOG:LABELS": b"EMG"}
    stated |= {name.replace("_", ":", 1): value for name, value in extra.items()}
    groups = b"".join(struct.pack("<bb", len(name), -k) + name.encode() + b"\3\0\0" for name, k in GROUPS.items())
    header = struct.pack("<BB5HfHHf", 2, 0x50, 0, 1, 1, min(len(samples), 65535), 0, 1, 3, 1, 1000)
    section = bytes([1, 0x50, 1, 84]) + groups + b"".join(parameter(*item) for item in stated.items())
    stored = samples.tobytes()
    path.write_bytes(header.ljust(512, b"\0") + section.ljust(512, b"\0") + stored + bytes(-len(stored) % 512))
    return path


@pytest.mark.parametrize(("kind", "offset", "form"), [("<u2", 32768, b"UNSIGNED"), ("<i2", -300, b"SIGNED")])
def test_offsets_and_signs(kind, offset, form, tmp_path):
    counts = np.random.default_rng(0).integers(-9000, 9000, 300)
    scales = {"ANALOG_SCALE": np.array([0.5], "<f4"), "ANALOG_GEN_SCALE": np.array(0.25, "<f4")}
    path = write(
        tmp_path / "a.c3d",
        (counts + offset).astype(kind),
        ANALOG_OFFSET=np.array([offset], kind),
        ANALOG_FORMAT=form,
        **scales,
    )
    assert np.array_equal(et.read(path).data[:, 0], counts / 8)


@pytest.mark.parametrize(
    "stated",
    [
        {"TRIAL_ACTUAL_END_FIELD": np.array([70_000 - 65_536, 1], "<u2")},
        {"POINT_LONG_FRAMES": np.array(70_000, "<f4")},
        {"POINT_FRAMES": np.array(70_000, "<f4")},
    ],
    ids=lambda stated: next(iter(stated)),
)
def test_more_frames_than_the_header_can_count(stated, tmp_path):
    counts = np.random.default_rng(0).integers(-9000, 9000, 70_000).astype("<i2")
    path = write(tmp_path / "a.c3d", counts, **stated)
    assert np.array_equal(et.read(path).data[:, 0], counts)
    path.write_bytes(path.read_bytes()[:-4096])
    with pytest.raises(et.InputError, match="truncated"):
        et.read(path)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", ["qualisys.c3d", "markers_analogs.c3d"])
def test_real_files_agree_with_ezc3d(shared, name):
    expected = ezc3d.c3d(str(shared / "formats" / name))["data"]["analogs"][0].T
    np.testing.assert_allclose(
        et.read(shared / "formats" / name, channels=range(expected.shape[1])).data, expected, rtol=1e-6
    )
