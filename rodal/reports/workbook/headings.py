"""Columns that several sheets have."""

from collections.abc import Mapping, Sequence
from typing import Any

from rodal.reports.monitoring.words import word
from rodal.reports.workbook.sheet import Heading, figure, label

CAMPAIGN = label("campaign", "Campaign", "Campaña")
PERIOD = label("period", "Period", "Periodo")
VINTAGE = label("vintage", "Vintage", "Año", "whole")
STRATUM = label("stratum", "Stratum", "Estrato")
CONTRACT = label("contract_id", "Contract", "Contrato")
PLOT = label("plot_id", "Plot", "Parcela")
SPECIES = label("species", "Species", "Especie")
DATE = label("date", "Date", "Fecha", "date")
FIRST_DAY = label("start_date", "First day", "Primer día", "date")
LAST_DAY = label("end_date", "Last day", "Último día", "date")
JOINING = figure("joined_area_ha", "Area that joins (ha)", "Área que entra (ha)")
OPENING_RATE = figure("initial_stock_tco2e_ha", "Its stock (tCO2e/ha)", "Sus existencias (tCO2e/ha)")
EQUATION = label("formula", "Equation", "Ecuación", "long_text")
FILE = label("file", "File", "Archivo")
SHEET = label("sheet", "Sheet", "Hoja")
ROW = label("row", "Row", "Fila", "whole")
PLACE_KEYS = ("file", "sheet", "row")

OUTCOMES = {name: word(name) for name in ("net", "buffer", "tradable", "reversal")}


def place(records: Sequence[Mapping[str, Any]]) -> tuple[Heading, ...]:
    """Return the columns that locate records in the user's files: file, row, and sheet if any record has one."""
    return (FILE, SHEET, ROW) if any(record["sheet"] for record in records) else (FILE, ROW)
