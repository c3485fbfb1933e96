"""The context that every kind of source needs for a pull."""

from dataclasses import dataclass

from rodal.intake.files import InputStore
from rodal.intake.settings import Limits, Source
from rodal.intake.sources.formats import suffix_of
from rodal.intake.sources.secrets import Secrets, bare_url


@dataclass(frozen=True)
class Pull:
    """One entry under `sources`, with its table, its position there, and the limits, store and secrets to use."""

    table: str
    source: Source
    index: int | None
    limits: Limits
    store: InputStore
    secrets: Secrets

    def name_for(self, place: str, file_format: str) -> str:
        """Name a pulled file, with no secret and ending in its format. The entry's number tells two queries apart."""
        name = self.secrets.hide(bare_url(place))
        if suffix_of(name) == file_format and not (self.index and "?" in place):
            return name
        return f"{name}#{self.table}{f'-{self.index + 1}' if self.index else ''}.{file_format}"
