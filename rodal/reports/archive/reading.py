"""Open an evidence archive, which may come from anyone. No member's name is ever used as a path on disk."""

import hashlib
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from pydantic import BaseModel, ValidationError

from rodal.core.errors import RodalError
from rodal.core.language import Text
from rodal.intake.files import CHUNK_BYTES, InputFile, InputStore
from rodal.reports.archive.format import CHECKSUMS, FORMAT_VERSION, JOURNAL, MANIFEST, ArchivedInput, Manifest
from rodal.warehouse.journal.records import Claim, Transaction

_MOST_NAMES = 10
_MOST_INDEX_BYTES = 64 * 2**20
_CHECKSUM_LINE = re.compile(r"([0-9a-f]{64}) [ *](.+)")
_ZIP_FAULTS = (OSError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError)

_UNREADABLE = Text(
    "{path} cannot be read as an evidence archive: {cause}. Give a file that `rodal export` wrote.",
    "No se puede leer {path} como archivo de evidencias: {cause}. Indique uno escrito por `rodal export`.",
)
_LACKS = Text("it has no readable {name}", "no tiene un {name} legible")
_NEWER = Text(
    "{path} has format {found}, and this release knows up to {known}. Upgrade Rodal.",
    "{path} tiene el formato {found} y esta versión conoce hasta el {known}. Actualice Rodal.",
)
_ALTERED = Text(
    "{path} does not match its checksums, so nothing was rebuilt. Ask for the archive again. These files were changed, "
    "added or removed: {names}.",
    "{path} no coincide con sus sumas de control, así que no se reconstruyó nada. Pida el archivo de nuevo. Estos "
    "archivos se cambiaron, añadieron o quitaron: {names}.",
)


class _Versioned(BaseModel):
    format_version: int


class _JournalLine(BaseModel):
    sha256: str
    transaction: Transaction


class Evidence:
    """An open archive. Creating one checks every file against its checksum, and reads the manifest."""

    def __init__(self, path: Path, file: zipfile.ZipFile) -> None:
        self.path, self._file = path, file
        self.hashes = self._checked_hashes()
        content = self.read(MANIFEST, _MOST_INDEX_BYTES)
        try:
            if (found := _Versioned.model_validate_json(content).format_version) > FORMAT_VERSION:
                raise RodalError(_NEWER.format(path=path, found=found, known=FORMAT_VERSION))
            self.manifest = Manifest.model_validate_json(content)
        except ValidationError:
            raise self.lacks(MANIFEST) from None
        inputs = [stored for calculation in self.manifest.calculations for stored in calculation.inputs]
        self._refuse_altered([stored.path for stored in inputs if self.hashes.get(stored.path) != stored.sha256])
        if not inputs or not all(calculation.inputs for calculation in self.manifest.calculations):
            raise self.lacks(MANIFEST)

    def posted_nets_tco2e(self) -> dict[str, dict[str, float]]:
        """Return the net that the ledger last issued or adjusted, by run and period."""
        return {run: {c.period: c.net_tco2e for c in claims} for run, claims in self.posted_claims().items()}

    def posted_claims(self) -> dict[str, list[Claim]]:
        """Return the claims that the ledger took from each run, checking each line's hash."""
        posted: dict[str, list[Claim]] = {calculation.run_id: [] for calculation in self.manifest.calculations}
        for line in self.read(JOURNAL).splitlines():
            try:
                entry = _JournalLine.model_validate_json(line)
            except ValidationError:
                raise self.lacks(JOURNAL) from None
            body, transaction = line.partition(b'"transaction":')[2][:-1], entry.transaction
            if hashlib.sha256(body).hexdigest() != entry.sha256:
                self._refuse_altered([JOURNAL])
            if transaction.claims and transaction.run_id not in posted:
                raise self.lacks(f"issued/{transaction.run_id}")
            for claim in transaction.claims:
                posted[transaction.run_id].append(claim)
        return posted

    def _checked_hashes(self) -> dict[str, str]:
        lines = self.read(CHECKSUMS, _MOST_INDEX_BYTES).decode(errors="replace").split("\n")
        listed = {found[2]: found[1] for line in lines if (found := _CHECKSUM_LINE.fullmatch(line.rstrip("\r")))}
        present: dict[str, str] = {}
        for entry in self._file.infolist():
            if not entry.is_dir() and entry.filename != CHECKSUMS:
                with self._file.open(entry) as content:
                    digest = hashlib.file_digest(content, "sha256")  # type: ignore[call-overload]  # Stubs lack readinto.
                # Of two files with one name, each program unzips a different one.
                present[entry.filename] = "repeated" if entry.filename in present else digest.hexdigest()
        self._refuse_altered([name for name in listed | present if listed.get(name) != present.get(name)])
        return present

    def _refuse_altered(self, names: list[str]) -> None:
        """Raise the error for an altered archive if any file is named."""
        if names:
            shown = ", ".join(ascii(n) if not n.isprintable() else n for n in sorted(set(names))[:_MOST_NAMES])
            raise RodalError(_ALTERED.format(path=self.path, names=shown + ", …" * (len(names) > _MOST_NAMES)))

    def lacks(self, name: str) -> RodalError:
        """Return the error to raise when a member is missing or unreadable."""
        return RodalError(_UNREADABLE.format(path=self.path, cause=_LACKS.format(name=name)))

    def read(self, name: str, most_bytes: int | None = None) -> bytes:
        """Return a member's bytes. Raises `RodalError` if the member is missing or larger than `most_bytes`."""
        if name not in self._file.namelist() or (most_bytes and self._file.getinfo(name).file_size > most_bytes):
            raise self.lacks(name)
        return self._file.read(name)

    def table(self, name: str) -> pa.Table:
        """Read a Parquet member. Raises `RodalError` if the member is missing or is not Parquet."""
        try:
            return pq.ParquetFile(io.BytesIO(self.read(name))).read()
        except (pa.ArrowException, OSError):
            raise self.lacks(name) from None

    def keep(self, stored: ArchivedInput, store: InputStore) -> InputFile:
        """Copy an archived input into a store of inputs, under its original table and file name."""
        with self._file.open(stored.path) as content:
            chunks = iter(lambda: content.read(CHUNK_BYTES), b"")
            return store.keep_chunks(chunks, stored.input_table, stored.file, stored.source_index)


@contextmanager
def open_evidence(path: Path) -> Iterator[Evidence]:
    """Open and check an archive. Raises `RodalError` if the file is unreadable, altered or of a newer format."""
    with ExitStack() as stack:
        try:
            evidence = Evidence(path, stack.enter_context(zipfile.ZipFile(path)))
        except _ZIP_FAULTS as cause:
            raise RodalError(_UNREADABLE.format(path=path, cause=getattr(cause, "strerror", None) or cause)) from cause
        yield evidence
