"""Columns for the tables that reports show."""

from rodal.core.columns import Field, Kind
from rodal.core.language import Text


def shown(name: str, kind: Kind, en: str, es: str, unit: str = "", meaning: str = "") -> Field:
    """Define a result column with a heading in both languages. The English heading is the default meaning."""
    return Field(name, kind, meaning or en, unit, Text(en, es))


SHOWN_CAMPAIGN = shown("campaign", "text", "Campaign", "Campaña", meaning="The field campaign")
SHOWN_STRATUM = shown("stratum", "text", "Stratum", "Estrato", meaning="The stratum")
SHOWN_YEAR = shown("year", "integer", "Year", "Año", meaning="The calendar year")
SHOWN_AREA = shown("area_ha", "number", "Area", "Superficie", "ha")
