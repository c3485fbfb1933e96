"""The sheets of parameters, in named cells, and of species."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import lru_cache

from rodal.core.language import Language, Text
from rodal.core.names import plain
from rodal.reports.monitoring.formats import unit_text
from rodal.reports.monitoring.words import parameter_source
from rodal.reports.source import Row
from rodal.reports.workbook.formulas import Live
from rodal.reports.workbook.headings import EQUATION, SPECIES
from rodal.reports.workbook.sheet import Sheet, figure, label

_LIKE_A_CELL = re.compile(r"\d|[a-z]{1,3}\d*$|[rc]\d|rc\d|(true|false)$|$")
_NOT_USED = Text("no formula uses this cell", "ninguna fórmula usa esta celda")
_SPECIES_FIGURES = (
    figure("wood_density", "Wood density, rho (t/m³)", "Densidad de la madera, rho (t/m³)", "given"),
    figure("bef", "Expansion factor, bef", "Factor de expansión, bef", "given"),
    figure("root_ratio", "Root ratio, R", "Relación de raíces, R", "given"),
    figure("carbon_fraction", "Carbon fraction", "Fracción de carbono", "given"),
    figure("root_coefficient", "Root model, k", "Modelo de raíces, k", "fine"),
    figure("root_exponent", "Root model, e", "Modelo de raíces, e", "given"),
)


def same(first: float | None, second: float | None) -> bool:
    """Tell whether two numbers agree to 1e-11, relative or absolute. None agrees with nothing."""
    return first is not None and second is not None and math.isclose(first, second, rel_tol=1e-11, abs_tol=1e-11)


class Parameters:
    """The Parameters sheet. A value's cell gets a defined name only when a formula first uses it."""

    def __init__(self, records: Sequence[Row], language: Language) -> None:
        self.records = sorted({(r["name"], r["value"]): r for r in records}.values(), key=lambda r: r["name"])
        self.names: dict[int, str] = {}
        self._rows: dict[str, list[int]] = defaultdict(list)
        self._by_last_part: dict[str, list[int]] = defaultdict(list)
        self.sheet = Sheet(
            Text("Parameters", "Parámetros"),
            Text(
                "Every value used, with its source. Change one that has a cell name, and the credits follow.",
                "Cada valor usado, con su fuente. Cambie uno que tenga nombre de celda y los créditos lo siguen.",
            ),
            (
                label("name", "Parameter", "Parámetro"),
                figure("number", "Value", "Valor", "given"),
                label("unit", "Unit", "Unidad"),
                label("cell", "Cell name", "Nombre de celda"),
                label("overridden", "Set by the project", "Fijado por el proyecto"),
                label("source", "Source", "Fuente", "long_text"),
            ),
            len(self.records),
            language,
        )
        self.sheet.copy(self.records, "name")
        for row, record in enumerate(self.records):
            self.sheet.put(row, "number", record["value"])
            self.sheet.put(row, "unit", unit_text(record["unit"] or "", language))
            self.sheet.put(row, "source", parameter_source(record))
            self.sheet.put(row, "cell", _NOT_USED)
            self.sheet.put(row, "overridden", Text("yes", "sí") if record["overridden"] else None)
            self._rows[_as_name(record["name"])].append(row)
            self._by_last_part[record["name"].rpartition(".")[2]].append(row)

    def number(self, name: str) -> float | None:
        """Return a parameter's numeric value, or None if there is no such parameter or its value is not a number."""
        return next((self.records[row]["number"] for row in self._rows.get(_as_name(name), ())), None)

    def tied(self, name: str, value: float | None, within: Collection[object] = ()) -> Live | None:
        """Return the named cell of the one parameter with this name and value, or None if there is not exactly one.

        A qualified name is tried first: `co2_kg_l` within ["diesel"] finds `fuel.diesel.co2_kg_l`.
        """
        row = self._find_row(name, value, within)
        return None if row is None else self._named_cell(row)

    def _find_row(self, name: str, value: float | None, within: Collection[object]) -> int | None:
        labels = {plain(word) for word in within if isinstance(word, str)}
        qualified = [
            row
            for row in self._by_last_part.get(name, ())
            if labels and not labels.isdisjoint(map(plain, _qualifiers(self.records[row]["name"])))
        ]
        for rows in (qualified, self._rows.get(_as_name(name), ())):
            if len(equal := [row for row in rows if same(self.records[row]["number"], value)]) == 1:
                return equal[0]
        return None

    def _named_cell(self, row: int) -> Live:
        """Return a row's cell by its defined name, giving it a unique and valid one on first use."""
        record = self.records[row]
        if row not in self.names:
            name = _as_name(record["name"])[:80]
            name = f"p_{name}" if _LIKE_A_CELL.match(name) else name
            while name in self.names.values():
                name += f"_{row}"
            self.names[row] = name
            self.sheet.put(row, "cell", name)
            # A species that has no value of its own takes the general one.
            general = record["name"].rpartition(".")[2]
            follows = general != record["name"] and not record["overridden"] and general in (record["source"] or "")
            self.sheet.put(row, "number", (follows and self.tied(general, record["number"])) or record["number"])
        return Live(self.names[row], record["number"])


@lru_cache(maxsize=4096)
def _as_name(name: str) -> str:
    """Reduce a name to lower-case ASCII, digits and underscores, as formulas' inputs and cells' names require."""
    return re.sub(r"[^a-z0-9]+", "_", plain(name)).strip("_")


def _qualifiers(name: str) -> list[str]:
    """Return the middle of a dotted name, whole and by parts: "a.b.c.d" gives "b.c", "b" and "c"."""
    parts = name.split(".")[1:-1]
    return [".".join(parts), *parts] if parts else []


def species_sheet(records: Sequence[Row], parameters: Parameters, language: Language) -> Sheet:
    """Build the Species sheet: each equation and the factors that it uses, linked to their cells in Parameters."""
    sheet = Sheet(
        Text("Species", "Especies"),
        Text(
            "Each species' equation, in tonnes above ground, and its factors. With no root ratio, R = k × b^e / b, "
            "b being the plot's t/ha.",
            "La ecuación de cada especie, en t aéreas, y sus factores. Sin relación de raíces, R = k × b^e / b, "
            "donde b son las t/ha de la parcela.",
        ),
        (SPECIES, *_SPECIES_FIGURES, EQUATION),
        len(records),
        language,
    )
    sheet.copy(records, "species", "formula")
    for row, record in enumerate(records):
        unused = {"root_coefficient", "root_exponent"} if record["root_ratio"] is not None else set()
        unused |= {
            key for key, word in (("bef", "bef"), ("wood_density", "rho")) if word not in record["formula"].lower()
        }
        for key in (heading.key for heading in _SPECIES_FIGURES if heading.key not in unused):
            sheet.put(row, key, parameters.tied(key, record[key], [record["entry"]]) or record[key])
    return sheet
