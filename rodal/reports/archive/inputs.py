"""Where each input goes in an archive, so that unzipping it is safe on any system."""

import re
import unicodedata
from collections.abc import Sequence

from rodal.reports.archive.format import ArchivedInput
from rodal.warehouse.journal.records import StoredInput

PROJECT_FOLDER, SOURCES_FOLDER = "project/", "sources/"
_UNSAFE_PART = re.compile(
    r'[\x00-\x1f\x7f<>:"|?*\\]|^$|^~$|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)|\$\{', re.IGNORECASE
)
_MOST_NAME_BYTES = 255
_ADDED_FORMAT = re.compile(r"#[a-z_]+(-\d+)?\.csv$")
"""Ends the name of a local file that has no suffix of its own."""


def place_inputs(inputs: Sequence[StoredInput], folder: str) -> tuple[ArchivedInput, ...]:
    """Choose each input's path in the archive, under `folder`.

    A file of the project's own folder keeps its path under project/ if that is safe and free. Any other goes under
    sources/, named by its hash and the end of its name.
    """
    taken: dict[str, tuple[str, str]] = {}
    placed = []
    for stored in inputs:
        own = _ADDED_FORMAT.sub("", stored.file)
        last = re.sub(r"[^\w.-]+", "_", stored.file.rpartition("/")[2])[-50:].rstrip(".")
        choices = [PROJECT_FOLDER + own] if _is_safe_path(own) else []
        choices.append(f"{SOURCES_FOLDER}{stored.input_table}/{stored.sha256[:12]}-{last}")
        # Two names that differ only in case or in the form of their accents are one file on Windows or a Mac.
        for path in choices:
            first_path, sha256 = taken.setdefault(unicodedata.normalize("NFC", path).casefold(), (path, stored.sha256))
            if (first_path, sha256) == (path, stored.sha256):
                break
        placed.append(ArchivedInput(**stored.model_dump(), path=folder + first_path))
    return tuple(placed)


def _is_safe_path(name: str) -> bool:
    """Tell whether a relative path can be unzipped as it stands on Linux, macOS and Windows."""
    return not any(_UNSAFE_PART.search(part) or len(part.encode()) > _MOST_NAME_BYTES for part in name.split("/"))
