"""The contract or the campaign that a sheet's name gives, in a workbook with a sheet for each."""

import re
from collections.abc import Collection

from rodal.intake.vocabulary import Vocabulary, key_of

_YEAR = re.compile(r"(?:19|20)\d\d")
_TITLED = re.compile(r"([^\W\d_]+)[ _:]+(?:[nN][.]?[º°o][. ]*(?=\d))?(.+)")


def id_in_sheet_name(sheet_name: str, absent: Collection[str], vocabulary: Vocabulary) -> dict[str, str]:
    """Read an absent `contract_id` or `campaign` from a sheet's name: `Contrato C1`, `C1`, `Campaña 2` or `2024`."""
    name = sheet_name.strip()
    titled = _TITLED.fullmatch(name)
    title, rest = (key_of(titled[1]), titled[2]) if titled else ("", name)
    if "contract_id" in absent and name:
        return {"contract_id": rest if title in vocabulary.columns["contract_id"].headers else name}
    if "campaign" in absent:
        # Not any name will do: sheets by farm or by crew would each become a campaign.
        words = vocabulary.columns["campaign"]
        if title in words.headers or (title in words.weak_headers and rest.isdigit()) or _YEAR.fullmatch(name):
            return {"campaign": rest}
    return {}
