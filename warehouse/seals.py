"""The hashes of a run's files. They vouch for results that a later edition of the rules cannot compute again."""

from pathlib import Path

from rodal.warehouse.durable import sha256_of, write_whole

SEAL = "SHA256SUMS"


def seal(run_folder: Path) -> None:
    """List the hash of each of a run's tables as `sha256sum` does, unless the run already has that list."""
    if not (run_folder / SEAL).exists():
        write_whole(run_folder / SEAL, "".join(f"{line}\n" for line in _lines(run_folder)).encode())


def altered_files(run_folder: Path) -> list[str]:
    """The files of a run that were changed, added or removed since it was sealed; or the seal, if that is gone."""
    if not (run_folder / SEAL).exists():
        return [SEAL]
    sealed = (run_folder / SEAL).read_text(encoding="utf-8", errors="replace").splitlines()
    return sorted({line.partition("  ")[2] or SEAL for line in set(sealed) ^ set(_lines(run_folder))})


def _lines(run_folder: Path) -> list[str]:
    files = sorted(run_folder.glob("*/*.parquet"))
    return [f"{sha256_of(file)}  {file.relative_to(run_folder).as_posix()}" for file in files]
