import hashlib
import io
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

from emgtensor.core.errors import InputError
from emgtensor.study.datasets.catalog import catalog, files_of
from emgtensor.study.datasets.download import download

BYTES = b"1,2,3\n" * 5000
SHA = hashlib.sha256(BYTES).hexdigest()


@pytest.fixture
def server(monkeypatch):
    """A loopback server that gives the answers queued in ``answers``, one a request.

    An answer is the bytes of a file, a number of seconds to wait, or a failure: ``"cut"``, ``"404"`` or ``"wrong"``.
    """
    monkeypatch.delenv("EMGTENSOR_MIRROR", raising=False)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    waits = []
    monkeypatch.setattr("emgtensor.study.datasets.fetching.time", SimpleNamespace(sleep=waits.append))

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            answer = self.server.answers.pop(0)
            if isinstance(answer, int):
                self.send_response(429)
                self.send_header("Retry-After", str(answer))
                return self.end_headers()
            body = {"cut": BYTES[:100], "404": b"", "wrong": BYTES[::-1]}.get(answer, answer)
            self.send_response(404 if answer == "404" else 200)
            self.send_header("Content-Length", str(len(BYTES if answer == "cut" else body)))
            self.end_headers()
            self.wfile.write(body)

    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.waits = waits
        running.answers = []
        running.url = f"http://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


def fetch(folder, server, **source):
    source = source or {"address": server.url + "/{path}"}
    return download(folder / "set" / "receipts" / "1.json", "set", {"a/b.txt": SHA}, source, {}, retries=1)


def file_names(folder):
    return [path.name for path in folder.rglob("*") if path.is_file()]


@pytest.mark.parametrize("answers", [[BYTES], ["cut", BYTES], ["wrong", BYTES]], ids=["first", "cut", "wrong"])
def test_success_after_retries_and_no_second_download(tmp_path, server, answers, capsys):
    server.answers += answers
    receipt = [{"data": "set", "path": "a/b.txt", "sha256": SHA, "supplied": None}]
    assert fetch(tmp_path, server) == receipt
    assert fetch(tmp_path, server) == receipt  # The server has no answer left to give.
    assert (tmp_path / "set/a/b.txt").read_bytes() == BYTES
    assert file_names(tmp_path) == ["b.txt"]
    assert "[1/1]" in capsys.readouterr().out


@pytest.mark.parametrize(("answer", "cause"), [("cut", "connection"), ("404", "404"), ("wrong", "wrong checksum")])
def test_failure_names_the_cause_and_leaves_nothing(tmp_path, server, answer, cause):
    server.answers += [answer] * 2
    with pytest.raises(InputError, match=f"set/a/b.txt.*{cause}.*EMGTENSOR_MIRROR"):
        fetch(tmp_path, server)
    assert not file_names(tmp_path)


def test_a_missing_recording_is_named_with_its_address(tmp_path, server):
    server.answers += ["404"] * 2
    with pytest.raises(InputError, match=f"Cannot get set/a/b.txt: .*{server.url}/.*b.txt"):
        fetch(tmp_path, server)


def test_a_busy_host_is_given_the_time_that_it_asks_for(tmp_path, server, capsys):
    server.answers += [10, BYTES]
    fetch(tmp_path, server)
    assert server.waits == [10]
    assert "a rerun resumes" in capsys.readouterr().out


def test_a_host_that_asks_for_an_hour_is_left_for_a_rerun(tmp_path, server):
    server.answers += [3600]
    with pytest.raises(InputError, match=r"429 .* 3600 s .* A rerun resumes"):
        fetch(tmp_path, server)
    assert not server.waits


def test_all_subjects_of_a_data_set_come_in_one_request(tmp_path, server):
    server.answers += [zipped({f"repo-commit/{subject}/b.txt": BYTES for subject in "xy"})]
    for subject in "xy":
        files = {f"{subject}/b.txt": SHA}
        download(tmp_path / f"set/receipts/{subject}.json", "set", files, {"archive": server.url + "/commit.zip"}, {})
        assert (tmp_path / f"set/{subject}/b.txt").read_bytes() == BYTES


def test_no_data_set_takes_many_requests():
    for name, entry in catalog().items():
        if "address" in entry:
            request_count = sum(len(files_of(name, subject)) for subject in entry["subjects"])
            assert 0 < request_count <= 10


def test_mirror_comes_first_and_is_checked(tmp_path, server, monkeypatch):
    mirrored = tmp_path / "mirror/set/a/b.txt"
    mirrored.parent.mkdir(parents=True)
    monkeypatch.setenv("EMGTENSOR_MIRROR", str(tmp_path / "mirror"))
    mirrored.write_bytes(b"damaged")
    with pytest.raises(InputError, match=r"mirror/set/a/b.txt: wrong checksum"):
        fetch(tmp_path / "out", server)
    mirrored.write_bytes(BYTES)
    fetch(tmp_path / "out", server)
    assert (tmp_path / "out/set/a/b.txt").read_bytes() == BYTES


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def test_member_of_a_wheel(tmp_path, server, monkeypatch):
    members = {
        "a/b.txt": BYTES,
        "demo-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: demo\nVersion: 1\n",
        "demo-1.dist-info/WHEEL": "Wheel-Version: 1.0\nTag: py3-none-any\n",
    }
    (tmp_path / "demo-1-py3-none-any.whl").write_bytes(zipped(members))
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    fetch(tmp_path, server, wheel="demo==1")
    assert (tmp_path / "set/a/b.txt").read_bytes() == BYTES


def test_archive_checksum_is_recorded_and_then_enforced(tmp_path, server):
    arguments = tmp_path / "set/receipts/1.json", "set", {"b.mat": None}
    server.answers += [zipped({"folder/b.mat": BYTES}), zipped({"b.mat": b"changed"})]
    assert download(*arguments, {"archive": server.url + "/s1.zip"}, {})[0]["sha256"] == SHA
    for name in "b.mat", "s1.zip":
        (tmp_path / "set" / name).unlink()
    with pytest.raises(InputError, match="wrong checksum"):
        download(*arguments, {"archive": server.url + "/s1.zip"}, {}, retries=0)


def test_a_participant_has_only_their_own_files():
    assert len(files_of("3dc", "2")) == 88
