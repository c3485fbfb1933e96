"""Raw inputs, kept by their SHA-256."""

import hashlib
import os
import uuid
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

CHUNK_BYTES = 4 * 2**20


@dataclass(frozen=True, slots=True)
class InputFile:
    """One raw file of a table, with its checksum and the place of its bytes."""

    table: str
    name: str
    """As shown to the user: relative to the project, or a URL without secrets. Its suffix gives the format."""
    path: Path
    """Where its bytes are. A stored copy has no suffix."""
    sha256: str
    size_bytes: int
    source_index: int | None = None
    """Which of the table's entries under `sources` it came from."""


class UnreadableFileError(OSError):
    """The user's file could not be read. A failure to write to the store is a plain OSError."""


class InputStore:
    """Files at root/ab/abcdef…, named for their content. Any number of threads and processes may share one root.

    Nothing is synced to disk here: whoever commits a run flushes the files listed in `written`.
    """

    def __init__(self, root: Path, keep_local: bool = True) -> None:
        self.root = root
        self.keep_local = keep_local
        self.written: list[Path] = []
        self._began_empty = not root.exists()  # then a file is most likely new, and is read once

    def path_of(self, sha256: str) -> Path:
        """Return where the store keeps, or would keep, the content with this checksum."""
        return self.root.joinpath(sha256[:2], sha256)

    def keep_file(self, path: Path, table: str, name: str, source_index: int | None = None) -> InputFile:
        """Hash a local file and, unless the store has it or keeps no local files, copy it."""
        if self.keep_local and self._began_empty:
            return self.keep_chunks(_chunks(path), table, name, source_index)
        digest, size_bytes, chunk = hashlib.sha256(), 0, b""
        for chunk in _chunks(path):
            digest.update(chunk)
            size_bytes += len(chunk)
        sha256 = digest.hexdigest()
        if not self.keep_local:
            return InputFile(table, name, path, sha256, size_bytes, source_index)
        kept = InputFile(table, name, self.path_of(sha256), sha256, size_bytes, source_index)
        if _is_stored(kept):
            return kept
        # The copy is hashed afresh, since the user may have saved the file again.
        return self.keep_chunks([chunk] if len(chunk) == size_bytes else _chunks(path), table, name, source_index)

    def keep_bytes(self, content: bytes, table: str, name: str, source_index: int | None = None) -> InputFile:
        """Store content that is in memory, unless the store already has it."""
        sha256 = hashlib.sha256(content).hexdigest()
        kept = InputFile(table, name, self.path_of(sha256), sha256, len(content), source_index)
        return kept if _is_stored(kept) else self.keep_chunks([content], table, name, source_index)

    def keep_chunks(self, chunks: Iterable[bytes], table: str, name: str, source_index: int | None = None) -> InputFile:
        """Store a stream of bytes. A failure part way leaves no partial file behind."""
        self.root.mkdir(parents=True, exist_ok=True)
        partial = self.root / f".{uuid.uuid4().hex}.partial"
        digest, size_bytes = hashlib.sha256(), 0
        try:
            with partial.open("xb") as copy:
                for chunk in chunks:
                    digest.update(chunk)
                    size_bytes += copy.write(chunk)
            sha256 = digest.hexdigest()
            kept = InputFile(table, name, self.path_of(sha256), sha256, size_bytes, source_index)
            if not _is_stored(kept):
                kept.path.parent.mkdir(exist_ok=True)
                partial.replace(kept.path)
                self.written.append(kept.path)
            return kept
        finally:
            partial.unlink(missing_ok=True)


def file_sha256(path: Path) -> str:
    """Return the SHA-256 of a file's content, in hexadecimal."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def storable(text: str) -> str:
    """Put `?` for each byte that is not text, which a name from an old archive may hold and no table could store."""
    return text.encode(errors="replace").decode()


def _is_stored(file: InputFile) -> bool:
    try:
        return file.path.stat().st_size == file.size_bytes
    except FileNotFoundError:
        return False


def _chunks(path: Path) -> Iterator[bytes]:
    try:
        with path.open("rb", buffering=0) as file:
            # A buffer no larger than the file keeps thousands of small ones cheap.
            chunk_bytes = min(CHUNK_BYTES, os.fstat(file.fileno()).st_size + 4096)
            while chunk := file.read(chunk_bytes):
                yield chunk
    except OSError as error:
        raise UnreadableFileError(error.errno, error.strerror, str(path)) from None
