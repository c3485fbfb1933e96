import hashlib
import os
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest

from rodal.intake import files
from rodal.intake.files import InputStore

ABC_SHA256 = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # FIPS 180-2, appendix B.1


@pytest.fixture
def original(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"abc")
    return tmp_path / "a.csv"


def test_a_file_is_kept_once_under_its_hash(project, original):
    kept = project.store.keep_file(original, "trees", "a.csv", None)
    assert (kept.path, kept.size_bytes) == (project.store.root / "ba" / ABC_SHA256, 3)
    assert project.store.keep_bytes(b"abc", "trees", "a.csv", None) == kept == pickle.loads(pickle.dumps(kept))
    assert project.store.keep_file(original, "trees", "a.csv", None) == kept
    assert project.store.written == project.stored() == [kept.path]


def test_a_change_is_seen_though_size_and_time_are_the_same(project, original):
    before = original.stat()
    project.store.keep_file(original, "trees", "a.csv")
    original.write_bytes(b"abd")
    os.utime(original, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert project.store.keep_file(original, "trees", "a.csv").path.read_bytes() == b"abd"


def test_a_copy_cut_short_is_replaced(project, original):
    project.store.keep_file(original, "trees", "a.csv").path.write_bytes(b"a")
    assert project.store.keep_file(original, "trees", "a.csv").path.read_bytes() == b"abc"


def test_the_hash_is_of_the_bytes_kept_when_the_file_is_saved_meanwhile(project, original, monkeypatch):
    def save_again(_):
        original.write_bytes(b"saved again")
        return False

    project.store.keep_bytes(b"from an earlier run", "trees", "a.csv")
    monkeypatch.setattr(files, "CHUNK_BYTES", 2)
    monkeypatch.setattr(files, "_is_stored", save_again)
    kept = InputStore(project.store.root).keep_file(original, "trees", "a.csv")
    assert kept.path.read_bytes() == b"saved again"
    assert kept.sha256 == kept.path.name == hashlib.sha256(b"saved again").hexdigest()


def test_many_writers_share_a_store(project):
    contents = [bytes([number % 4]) * 100_000 for number in range(64)]
    with ThreadPoolExecutor(8) as pool:
        kept = list(pool.map(lambda content: InputStore(project.store.root).keep_bytes(content, "t", "n"), contents))
    assert [file.path.read_bytes() for file in kept] == contents
    assert len(project.stored()) == 4


def test_a_check_uses_local_files_in_place(tmp_path, original):
    kept = InputStore(tmp_path / "unused", keep_local=False).keep_file(original, "trees", "a.csv")
    assert (kept.path, kept.sha256) == (original, ABC_SHA256)
    assert not (tmp_path / "unused").exists()
