"""File operations that a crash or a power cut leaves either done or not done."""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from rodal.intake.files import file_sha256

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2
_FLUSH_THREADS = 16


def flush(path: Path) -> None:
    """Force a file, or a folder's list of names, to disk."""
    if sys.platform == "win32" and path.is_dir():
        return
    descriptor = os.open(path, os.O_RDWR if sys.platform == "win32" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def flush_all(files: Iterable[Path]) -> None:
    """Force these files and their folders to disk, in threads so that they share the disk's journal commits."""
    paths = list(files)
    with ThreadPoolExecutor(_FLUSH_THREADS) as threads:
        list(threads.map(flush, [*paths, *{path.parent for path in paths}]))


def write_whole(path: Path, content: bytes) -> None:
    """Write a file atomically: under a temporary name, flushed, then renamed."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        partial.write_bytes(content)
        flush(partial)
        move(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def move(source: Path, target: Path) -> None:
    """Rename atomically, replacing `target`, and force the new name to disk."""
    source.replace(target)
    flush(target.parent)


def swap_in_folder(new: Path, target: Path) -> None:
    """Replace the folder `target` with `new`, and delete the old one.

    On Linux the two trade places in one step. Elsewhere `target` is absent for a moment, but never half there.
    """
    if not target.exists():
        new.rename(target)
    elif not _exchanged(new, target):
        retired = new.with_name(f"{new.name}.retired")
        target.rename(retired)
        new.rename(target)
        retired.rename(new)
    flush(target.parent)
    shutil.rmtree(new, ignore_errors=True)


def _exchanged(first: Path, second: Path) -> bool:
    """Swap two paths atomically with Linux's renameat2. False if the system cannot."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    return bool(rename and rename(_AT_FDCWD, bytes(first), _AT_FDCWD, bytes(second), _RENAME_EXCHANGE) == 0)


def link_or_copy(source: Path, target: Path) -> None:
    """Make `target` a hard link to `source`, or a copy where linking fails."""
    try:
        target.hardlink_to(source)
    except OSError:
        shutil.copyfile(source, target)


def sha256_of(path: Path) -> str | None:
    """A file's SHA-256 in hex; None if the file cannot be read."""
    try:
        return file_sha256(path)
    except OSError:
        return None
