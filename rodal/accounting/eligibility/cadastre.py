"""Spanish parcel references."""

from pathlib import Path

from rodal.core.labels import Labels
from rodal.core.names import letters_and_digits
from rodal.core.table import InputTable

CADASTRE_VOCABULARY = Path(__file__).with_name("cadastre_vocabulary.yaml")


def references_of(contracts: InputTable) -> Labels:
    """Give each contract's parcel reference, without the case, spaces and punctuation by which spellings differ."""
    return contracts.labels("cadastral_reference").renamed(lambda typed: letters_and_digits(typed).upper() or None)
