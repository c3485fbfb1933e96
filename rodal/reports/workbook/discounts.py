"""The sheets of the uncertainty discount: each stratum's, and those that several strata share."""

from collections.abc import Sequence
from functools import partial

from rodal.carbon import shared_equations as shared
from rodal.carbon.sampling import (
    BAND_TOLERANCE_PCT,
    DISCOUNT_BANDS,
    DISCOUNT_CONFIDENCE_PCT,
    MIN_REMEASURED_CORRELATION,
)
from rodal.core.language import Language, Text
from rodal.reports.equation_words import sentences
from rodal.reports.source import Row
from rodal.reports.workbook.changes import CLOSING_CAMPAIGN, Pairs
from rodal.reports.workbook.formulas import Live, added, applied, call, live
from rodal.reports.workbook.headings import STRATUM
from rodal.reports.workbook.parameters import Parameters
from rodal.reports.workbook.sheet import Heading, Sheet, figure, label, result, runs
from rodal.reports.workbook.stocks import Strata, uncertainty_pct

BASES = {
    "stock": Text("on the stock", "sobre las existencias"),
    "difference": Text("on the difference", "sobre la diferencia"),
    "remeasured": Text("remeasured plots", "parcelas remedidas"),
    "model": Text("share for the model", "porcentaje por el modelo"),
    "none": Text("no discount", "sin descuento"),
}
BANDS = Text(
    "The share of the half-width that is taken: none up to an uncertainty of 10 %, 25 % up to 15 %, 50 % up to 20 %, "
    "75 % up to 30 %, and all of it above.",
    "Parte de la semiamplitud que se descuenta: nada hasta una incertidumbre de 10 %, 25 % hasta 15 %, "
    "50 % hasta 20 %, 75 % hasta 30 % y todo por encima.",
)
_POOLED_ABOUT = sentences(shared.VARIANCE, shared.POOLED_HALF_WIDTH, shared.SHARED_DISCOUNT) + Text(
    f"The quantile is t(90 %, n − M). Plots count as remeasured if r is above {MIN_REMEASURED_CORRELATION}. A "
    "difference takes the root of both occasions' squares.",
    f"El cuantil es t(90 %, n − M). Las parcelas valen como remedidas si r supera {MIN_REMEASURED_CORRELATION}. Una "
    "diferencia toma la raíz de los cuadrados de ambas ocasiones.",
)
BY_CONTRACT = Text(
    "Under weights by area, each contract counts as a stratum, with A w for A and its own degree of freedom lost.",
    "Al ponderar por área, cada contrato cuenta como un estrato, con A w en vez de A y su propio grado de libertad.",
)
OCCASIONS = {"remeasured": ("changes",), "difference": ("before", "now")}
"""The samples whose variances make each shared half-width."""
OCCASION_NAMES = {
    "changes": Text("of the changes", "de los cambios"),
    "before": Text("before", "antes"),
    "now": Text("now", "ahora"),
}
_BASIS = label("basis", "Method", "Método")
_HALF_WIDTH = figure("half_width_tco2e", "Half-width (tCO2e)", "Semiamplitud (tCO2e)")
_UNCERTAINTY = figure("uncertainty_pct", "Uncertainty (%)", "Incertidumbre (%)")
_SHARE = figure("discount_pct", "Share taken (%)", "Parte descontada (%)", "given")


def _sample_headings(occasion: str, summed: bool) -> tuple[Heading, Heading]:
    name, (prefix, freedom) = OCCASION_NAMES[occasion], ("Σ ", "n − M") if summed else ("", "n − 1")
    return (
        figure(f"variance_{occasion}", f"{prefix}A² s²/n {name.en}", f"{prefix}A² s²/n {name.es}"),
        figure(f"freedom_{occasion}", f"{freedom} {name.en}", f"{freedom} {name.es}", "whole"),
    )


def _share_pct(uncertainty: Live) -> Live:
    bounded = Live(uncertainty.text, float("inf")) if isinstance(uncertainty.value, str) else uncertainty
    share = live(100)
    for bound, taken in reversed(DISCOUNT_BANDS):
        share = call("IF", bounded <= bound + BAND_TOLERANCE_PCT, 100 * taken, share)
    return call("IF", call("ISNUMBER", uncertainty), share, 100)


def _discount(sheet: Sheet, row: int, value: Live, half_width: Live) -> Live:
    half_width = sheet.put(row, "half_width_tco2e", half_width)
    uncertainty = sheet.put(row, "uncertainty_pct", uncertainty_pct(value, half_width))
    share_pct = sheet.put(row, "discount_pct", _share_pct(uncertainty))
    return applied(shared.DISCOUNT, half_width_tco2e=half_width, discount_pct=share_pct)


class Discounts:
    """The sheets of discounts. Where plots are paired, both ways are worked out and the correlation chooses."""

    def __init__(
        self,
        records: Sequence[Row],
        changes: Sheet,
        strata: Strata,
        pairs: Pairs,
        parameters: Parameters,
        language: Language,
    ) -> None:
        self._records, self._changes, self._strata, self._pairs = records, changes, strata, pairs
        self._parameters = parameters
        stored = [record["discount_basis"] for record in records]
        independent = next((basis for basis in stored if basis in ("stock", "difference")), "stock")
        self._bases = [independent if basis == "remeasured" else basis for basis in stored]
        self._paired = [
            record["correlation"] is not None and basis == independent
            for record, basis in zip(records, self._bases, strict=True)
        ]
        periods = runs(records, lambda record: record["campaign"])
        groups = [
            (period, kind)
            for period, rows in periods.items()
            for kind in OCCASIONS
            if any(self._paired[row] if kind == "remeasured" else self._bases[row] == kind for row in rows)
        ]
        self.pooled_rows = {group: row for row, group in enumerate(groups)}
        self._lay_out(language)
        self._last_row: dict[str, int] = {}
        for period, rows in periods.items():
            self._pool_period(period, rows)
            for row in rows:
                self._discount_stratum(row)

    def _lay_out(self, language: Language) -> None:
        kinds = [kind for kind in OCCASIONS if any(kind == other for _, other in self.pooled_rows)]
        occasions = [occasion for kind in kinds for occasion in OCCASIONS[kind]]
        by_area = any(stock["plot_weights"] == "area" for stock in self._strata.records)
        members = {
            "remeasured": figure("remeasured", "Remeasured (1 = yes)", "Remedido (1 = sí)", "whole"),
            "difference": figure("difference", "Independent (1 = yes)", "Independiente (1 = sí)", "whole"),
        }
        on_stock = (
            *(_HALF_WIDTH, _UNCERTAINTY, _SHARE),
            figure("own", "Discount on this stock", "Descuento de estas existencias"),
            figure("held_back", "Held back earlier", "Retenido antes"),
        )
        self.sheet = Sheet(
            Text("Discounts", "Descuentos"),
            BANDS if {"stock", "difference"} & set(self._bases) else Text("", ""),
            (
                *(CLOSING_CAMPAIGN, STRATUM, label("basis", "Rodal's method", "Método de Rodal")),
                figure("change", "Change (tCO2e)", "Cambio (tCO2e)"),
                *(members[kind] for kind in kinds),
                *(heading for occasion in occasions for heading in _sample_headings(occasion, by_area)),
                *(on_stock if "stock" in self._bases else [_SHARE] * ("model" in self._bases)),
                *result("discount_tco2e", "Discount (tCO2e)", "Descuento (tCO2e)"),
            ),
            len(self._records),
            language,
        )
        self.sheet.copy(self._records, "campaign", "stratum")
        self.pooled = Sheet(
            Text("Shared discounts", "Descuentos conjuntos"),
            _POOLED_ABOUT + " " + BY_CONTRACT if by_area else _POOLED_ABOUT,
            (
                *(CLOSING_CAMPAIGN, _BASIS),
                *(result("correlation", "Correlation, r", "Correlación, r", "fine") * ("remeasured" in kinds)),
                figure("strata", "Strata, M", "Estratos, M", "whole"),
                *(heading for occasion in occasions for heading in _sample_headings(occasion, True)),
                figure("change", "Σ change (tCO2e)", "Σ cambio (tCO2e)"),
                figure("size", "Σ |change|", "Σ |cambio|"),
                *(_HALF_WIDTH, _UNCERTAINTY, _SHARE),
                figure("discount", "Discount to share (tCO2e)", "Descuento por repartir (tCO2e)"),
            ),
            len(self.pooled_rows),
            language,
        )

    def _pool_period(self, period: str, rows: range) -> None:
        sheet = self.sheet
        for row in rows:
            sheet.put(row, "basis", BASES.get(basis := self._records[row]["discount_basis"], basis))
            sheet.put(row, "change", self._changes.cell(row, "change_tco2e"))
        if (period, "remeasured") in self.pooled_rows:
            paired = [row for row in rows if self._paired[row]]
            stocks = (self._pairs.sheet.cells(self._pairs.of_period[period], key) for key in ("before", "now"))
            # An undefined r fails the test.
            correlation = self.pooled.compare(
                self.pooled_rows[period, "remeasured"],
                "correlation",
                call("IFERROR", call("CORREL", *stocks), 0),
                self._records[paired[0]]["correlation"],
            )
            for row in paired:
                sheet.put(row, "remeasured", call("IF", correlation > MIN_REMEASURED_CORRELATION, 1, 0))
                self._sample(row, "changes", period)
            self._pool(period, "remeasured", rows)
        if (period, "difference") in self.pooled_rows:
            for row in (row for row in rows if self._bases[row] == "difference"):
                sheet.put(row, "difference", live(1) - sheet.cell(row, "remeasured") if self._paired[row] else live(1))
                self._sample(row, "before", self._records[row]["previous_campaign"])
                self._sample(row, "now", period)
            self._pool(period, "difference", rows)

    def _sample(self, row: int, occasion: str, campaign: str | None) -> None:
        """An opening stock, or a closing one of zero, is exact and adds nothing."""
        strata, stratum = self._strata, self._records[row]["stratum"]
        if (at := strata.rows.get((campaign, stratum))) is None or not (stock := strata.records[at])["plots"]:
            return
        area, count, deviation = (strata.sheet.cell(at, key) for key in ("area_ha", "n", "sd"))
        changes_of = partial(self._pairs.changes, stock["campaign"], stratum)
        if stock["plot_weights"] != "area":
            deviation = call("STDEV", changes_of()) if occasion == "changes" else deviation
            variance = applied(shared.VARIANCE, area_ha=area, sd_tco2e_ha=deviation, n=count)
        elif occasion == "changes":
            variance = strata.by_contract.variance_of_changes(stock, area, changes_of)
        else:
            variance = strata.by_contract.variance(stock, area)
        self.sheet.put(row, f"variance_{occasion}", variance)
        self.sheet.put(row, f"freedom_{occasion}", count - strata.lost_degrees(stock))

    def _pool(self, period: str, kind: str, rows: range) -> None:
        pooled, row = self.pooled, self.pooled_rows[period, kind]
        members, changes = self.sheet.cells(rows, kind), self.sheet.cells(rows, "change")

        def over_members(key: str, cells: Live | None = None) -> Live:
            return pooled.put(row, key, call("SUMPRODUCT", members * (cells or self.sheet.cells(rows, key))))

        pooled.put(row, "campaign", period)
        pooled.put(row, "basis", BASES[kind])
        pooled.put(row, "strata", call("SUM", members))
        widths = {}
        for occasion in OCCASIONS[kind]:
            variance, freedom = over_members(f"variance_{occasion}"), over_members(f"freedom_{occasion}")
            quantile = call("TINV", (100 - DISCOUNT_CONFIDENCE_PCT) / 100, freedom)
            width = applied(shared.POOLED_HALF_WIDTH, quantile=quantile, variance=variance)
            widths[f"{occasion}_tco2e"] = call("IF", freedom > 0, width, 0)
        half_width = applied(shared.DIFFERENCE_HALF_WIDTH, **widths) if kind == "difference" else added(widths.values())
        over_members("size", call("ABS", changes))
        pooled.put(row, "discount", _discount(pooled, row, over_members("change"), half_width))

    def _shared(self, row: int, kind: str) -> Live:
        group = self.pooled_rows[self._records[row]["campaign"], kind]
        total, size, strata = (self.pooled.cell(group, key) for key in ("discount", "size", "strata"))
        change = self.sheet.cell(row, "change")
        by_size = applied(shared.SHARED_DISCOUNT, joint_tco2e=total, change_tco2e=change, change_size_tco2e=size)
        return call("IF", size > 0, by_size, applied(shared.EVEN_DISCOUNT, joint_tco2e=total, strata=strata))

    def _discount_stratum(self, row: int) -> None:
        record, sheet, basis = self._records[row], self.sheet, self._bases[row]
        if basis == "stock":
            discount = self._on_stock(row)
        elif basis == "difference":
            discount = self._shared(row, "difference")
        elif basis == "model":
            share = self._parameters.tied("model_discount_pct", record["discount_pct"]) or record["discount_pct"]
            share = sheet.put(row, "discount_pct", share)
            discount = applied(shared.MODEL_DISCOUNT, change_tco2e=sheet.cell(row, "change"), discount_pct=share)
        else:
            discount = live(0)
        if self._paired[row]:
            discount = call("IF", sheet.cell(row, "remeasured").equals(1), self._shared(row, "remeasured"), discount)
        sheet.compare(row, "discount_tco2e", discount, record["discount_tco2e"])
        self._last_row[record["stratum"]] = row

    def _on_stock(self, row: int) -> Live:
        sheet, campaign, stratum = self.sheet, self._records[row]["campaign"], self._records[row]["stratum"]
        area, per_ha = (self._strata.cell(campaign, stratum, key) for key in ("area_ha", "half_width"))
        half_width = live(0)
        if area and per_ha:
            half_width = applied(shared.STOCK_HALF_WIDTH, area_ha=area, half_width_tco2e_ha=per_ha)
        own = sheet.put(row, "own", _discount(sheet, row, self._changes.cell(row, "closing_tco2e"), half_width))
        last = self._last_row.get(stratum)
        held = live(0) if last is None else sheet.cell(last, "held_back") + sheet.cell(last, "discount_tco2e")
        return applied(shared.STOCK_DISCOUNT, on_stock_tco2e=own, held_back_tco2e=sheet.put(row, "held_back", held))
