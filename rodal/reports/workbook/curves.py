"""The sheets of height curves, and of the measured heights on which the straight ones are fitted again."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from rodal.core.arrays import Floats, Ints
from rodal.core.labels import Labels
from rodal.core.language import Language, Text
from rodal.reports.source import Row
from rodal.reports.workbook.formulas import Live, call, live, parse_stored, translated, words
from rodal.reports.workbook.headings import CAMPAIGN, EQUATION, SPECIES, STRATUM
from rodal.reports.workbook.sheet import FIRST_ROW, Sheet, figure, label, result

_STRAIGHTENED: dict[str, Callable[[Live], Live]] = {
    "log_linear": lambda dbh_cm: call("LN", dbh_cm),
    "curtis": lambda dbh_cm: live(1) / dbh_cm,
}
"""For each model, what ln h is a straight line of. A spreadsheet cannot fit the others with a formula."""
_CURVE = label("height_model_id", "Curve", "Curva", "whole")
_REFITTED = Text(
    "Least squares on the sheet of heights, fitted again at every change. A blank stratum or species means all.",
    "Mínimos cuadrados sobre la hoja de alturas, reajustados con cada cambio. Estrato o especie en blanco: todos.",
)
_AS_FITTED = Text(
    "These coefficients are Rodal's fit, which no formula can repeat: they stay if a measured stem is changed.",
    "Estos coeficientes son el ajuste de Rodal, que ninguna fórmula repite: no varían si se cambia un fuste medido.",
)
_STEM_SLOT = 1


@dataclass(frozen=True)
class Measured:
    """The rows of the stems' sheet that have a measured height, and columns of that whole sheet."""

    sheet: Sheet
    rows: Ints
    campaign: Labels
    stratum: Labels
    species: Labels
    dbh_cm: Floats
    height_m: Floats

    def rows_of(self, curve: Row) -> Ints:
        """Pick the measured stems on which a curve was fitted."""
        chosen = np.ones(len(self.rows), bool)
        for key in ("campaign", "stratum", "species"):
            if curve[key] is not None:
                chosen &= getattr(self, key)[self.rows].is_in(curve[key])
        return self.rows[chosen]


class Curves:
    """The sheet of height curves. A curve that is a straight line in ln h is fitted again by formula."""

    def __init__(self, records: Sequence[Row], measured: Measured, least_cm: Live, language: Language) -> None:
        self._records = records
        refitted = all(record["model"] in _STRAIGHTENED for record in records)
        self._coefficients = [name for name in "abc" if any(record[name] is not None for record in records)]
        self.sheet = Sheet(
            Text("Curves", "Curvas"),
            _REFITTED if refitted else _AS_FITTED,
            (
                *(_CURVE, CAMPAIGN, STRATUM, SPECIES, label("n", "Heights, n", "Alturas, n", "whole")),
                *(
                    heading
                    for name in self._coefficients
                    for heading in (
                        result(name, name, name, "fine") if refitted else [figure(name, name, name, "fine")]
                    )
                ),
                EQUATION,
            ),
            len(records),
            language,
        )
        self.sheet.copy(records, "height_model_id", "campaign", "stratum", "species", "n", "formula", *"abc")
        members = [measured.rows_of(record) for record in records] if refitted else []
        self.heights = Sheet(
            Text("Heights", "Alturas"),
            Text(
                "The measured stems of each curve: y = ln h, and x = ln d, or 1/d for Curtis's curve.",
                "Los fustes medidos de cada curva: y = ln h, y x = ln d, o 1/d en la curva de Curtis.",
            ),
            (
                _CURVE,
                label("stem", f"Row in {measured.sheet.name}", f"Fila en {measured.sheet.name}", "whole"),
                *(figure(name, name, name, "fine") for name in "xy"),
            ),
            sum(map(len, members)),
            language,
        )
        start = 0
        for number, stems in enumerate(members):
            self._refit(number, range(start, start + len(stems)), stems, measured, least_cm)
            start += len(stems)

    def _refit(self, number: int, run: range, stems: Ints, measured: Measured, least_cm: Live) -> None:
        record, heights = self._records[number], self.heights
        heights.values["height_model_id"][run.start : run.stop] = [record["height_model_id"]] * len(run)
        heights.values["stem"][run.start : run.stop] = (stems + FIRST_ROW).tolist()
        dbh_cm = measured.sheet.pattern("dbh_cm", measured.dbh_cm[stems], _STEM_SLOT)
        height_m = measured.sheet.pattern("height_m", measured.height_m[stems], _STEM_SLOT)
        # A fit passes over empty text, so a stem that is made too small to count drops out of it.
        left_out = Live(words("").text, np.nan)
        for key, formula in (("x", _STRAIGHTENED[record["model"]](dbh_cm)), ("y", call("LN", height_m))):
            heights.fill(key, call("IF", dbh_cm > least_cm, formula, left_out), np.array(run), stems)
        points = heights.cells(run, "y"), heights.cells(run, "x")
        self.sheet.put(number, "n", call("COUNT", points[0]))
        self.sheet.compare(number, "a", call("INTERCEPT", *points), record["a"])
        self.sheet.compare(number, "b", call("SLOPE", *points), record["b"])

    def height_m(self, number: int, dbh_cm: Live) -> Live:
        """Write the formula of one curve's height in metres at these diameters."""
        cells = {"d": dbh_cm} | {name: self.sheet.cell(number, name, fixed=True) for name in self._coefficients}
        return translated(parse_stored(self._records[number]["formula"], cells), cells)
