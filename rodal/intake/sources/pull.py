"""What the pull of one entry under `sources` has to hand."""

from dataclasses import dataclass

from rodal.intake.files import InputStore
from rodal.intake.settings import Limits, Source
from rodal.intake.sources.formats import suffix_of
from rodal.intake.sources.secrets import Secrets, bare_url


@dataclass(frozen=True)
class Pull:
    table: str
    source: Source
    index: int | None
    limits: Limits
    store: InputStore
    secrets: Secrets

    def name_for(self, place: str, file_format: str) -> str:
        """A name that has no secret and ends in the format. The entry's number tells apart two queries of one URL."""
        name = self.secrets.hide(bare_url(place))
        if suffix_of(name) == file_format and not (self.index and "?" in place):
            return name
        return f"{name}#{self.table}{f'-{self.index + 1}' if self.index else ''}.{file_format}"
