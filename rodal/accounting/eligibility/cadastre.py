"""Spanish parcel references."""

from pathlib import Path

from rodal.core.columns import Column
from rodal.core.labels import Labels
from rodal.core.language import Text
from rodal.core.names import plain
from rodal.core.table import InputTable

CADASTRE_VOCABULARY = Path(__file__).with_name("cadastre_vocabulary.yaml")
CADASTRAL_REFERENCE = Column(
    "cadastral_reference", "text", Text("The parcel in the cadastre or SIGPAC", "La parcela en el catastro o el SIGPAC")
)


def references_of(contracts: InputTable) -> Labels:
    """Give each contract's parcel reference, without the case, spaces and punctuation by which spellings differ."""
    return contracts.labels("cadastral_reference").renamed(lambda typed: plain(typed).replace(" ", "").upper() or None)
