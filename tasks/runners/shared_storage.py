"""Where Dask's workers find a run's inputs and leave its Parquet: a folder, or a prefix on S3.

Each attempt at a batch writes under a name of its own, and only the attempt that answers is collected. So whatever a
killed worker left, whole or not, never reaches the warehouse.
"""

import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import fsspec

from rodal.core.errors import RodalError
from rodal.core.language import Text
from rodal.intake.files import InputFile, file_sha256

_UNUSABLE = Text(
    "The shared storage {place} could not be used: {cause}. This machine and every Dask worker must be able to read "
    "and write it; --shared-storage names another.",
    "No se pudo usar el almacenamiento compartido {place}: {cause}. Esta máquina y cada proceso de Dask deben poder "
    "leerlo y escribirlo; --shared-storage indica otro.",
)
_ALTERED = Text(
    "{file} changed on its way through the shared storage {place}. Nothing was published; run again.",
    "{file} cambió al pasar por el almacenamiento compartido {place}. No se publicó nada; repita la ejecución.",
)


@dataclass(frozen=True)
class Delivery:
    """The files that one attempt at a batch left in the shared storage."""

    attempt: str
    sha256_by_file: Mapping[str, str]
    """By path within the run's folder."""


@dataclass(frozen=True)
class SharedStorage:
    """One run's own folder, `name`, within a place that the driver and every Dask worker can reach."""

    place: str
    """An absolute path or an s3:// URL. Each machine brings its own credentials."""
    holds_inputs: bool
    """False within the warehouse, whose own stored inputs the workers then read."""
    name: str

    @classmethod
    def for_run(cls, place: str | None, run_folder: Path) -> "SharedStorage":
        """Name a new folder in `place`, or beside the run's folder if no place is given. Nothing is created yet."""
        root = str(run_folder.parent) if place is None else place
        root = root.rstrip("/") if "://" in root else str(Path(root).expanduser().resolve())
        return cls(root, place is not None, f"rodal-{run_folder.name}-{uuid.uuid4().hex[:12]}")

    def open(self) -> None:
        """Create the folder, with the marker file that `probe` looks for."""
        with self._files() as (files, root):
            files.pipe_file(f"{root}/open", b"")

    def probe(self) -> None:
        """Check, on a worker, that the driver's marker file can be read and that the folder can be written."""
        with self._files() as (files, root):
            files.cat_file(f"{root}/open")
            files.pipe_file(f"{root}/probes/{uuid.uuid4().hex}", b"")

    def send_inputs(self, inputs: Iterable[InputFile]) -> None:
        """Upload each distinct input under its hash, if this storage holds inputs."""
        if self.holds_inputs:
            with self._files() as (files, root):
                for sha256, path in {file.sha256: file.path for file in inputs}.items():
                    files.put_file(str(path), f"{root}/inputs/{sha256}")

    def fetch_input(self, file: InputFile, folder: Path) -> InputFile:
        """Give a worker a readable input: a checked copy in `folder`, or the file itself if this storage holds none."""
        if not self.holds_inputs:
            return file
        if not (copy := folder / file.sha256).exists():
            self._fetch(f"inputs/{file.sha256}", copy, file.sha256, file.name)
        return replace(file, path=copy)

    def deliver(self, run_folder: Path) -> Delivery:
        """Upload every file in a worker's run folder, under a new attempt's name."""
        written = {path.relative_to(run_folder).as_posix(): path for path in run_folder.rglob("*") if path.is_file()}
        delivery = Delivery(uuid.uuid4().hex, {name: file_sha256(path) for name, path in written.items()})
        with self._files() as (files, root):
            for name, path in written.items():
                files.put_file(str(path), f"{root}/results/{delivery.attempt}/{name}")
        return delivery

    def collect(self, delivery: Delivery, run_folder: Path) -> None:
        """Download a delivery into the driver's run folder, checking each file's hash."""
        for name, sha256 in delivery.sha256_by_file.items():
            self._fetch(f"results/{delivery.attempt}/{name}", run_folder / name, sha256, name)

    def clear(self) -> None:
        """Delete this run's folder from the storage, ignoring any failure."""
        with suppress(RodalError), self._files() as (files, root):
            files.rm(root, recursive=True)

    def _fetch(self, name: str, target: Path, sha256: str, shown: str) -> None:
        with self._files() as (files, root):
            target.parent.mkdir(parents=True, exist_ok=True)
            files.get_file(f"{root}/{name}", str(target))
        if file_sha256(target) != sha256:
            raise RodalError(_ALTERED.format(file=shown, place=self.place))

    @contextmanager
    def _files(self) -> Iterator[tuple[Any, str]]:
        """Yield the file system and this run's path there. Any failure in the block becomes a RodalError."""
        try:
            if "://" in self.place:
                yield fsspec.url_to_fs(f"{self.place}/{self.name}", use_listings_cache=False)
            else:
                yield fsspec.filesystem("file", auto_mkdir=True), Path(self.place, self.name).as_posix()
        except Exception as error:  # fsspec passes on whatever its backend raises
            cause = getattr(error, "strerror", None) or str(error) or type(error).__name__
            raise RodalError(_UNUSABLE.format(place=self.place, cause=cause.rstrip("."))) from error
