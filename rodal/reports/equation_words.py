"""The shared equations in words, in both languages, written from their statements."""

import re

from rodal.carbon.equation import Equation
from rodal.carbon.formula import substituted
from rodal.core.language import LANGUAGES, Text

_WORDS = {
    "above_cap": Text("above the cap", "sobre el tope"),
    "above_ground_t": Text("mass", "masa"),
    "above_ground_t_ha": Text("above ground", "masa aérea"),
    "area_ha": Text("area", "área"),
    "avoided": Text("avoided", "evitadas"),
    "baseline": Text("baseline", "línea base"),
    "before_tco2e": Text("before", "antes"),
    "buffer": Text("buffer", "reserva"),
    "buffer_share": Text("buffer's share", "fracción de reserva"),
    "carbon_fraction": Text("carbon fraction", "fracción de carbono"),
    "change_size_tco2e": Text("|change|", "|cambio|"),
    "change_tco2e": Text("change", "cambio"),
    "closing_tco2e": Text("closing", "finales"),
    "contract_se_tco2e_ha": Text("contract's standard error", "error estándar del contrato"),
    "contract_tco2e_ha": Text("contract's mean", "media del contrato"),
    "correction": Text("finite population correction", "corrección por población finita"),
    "discount_pct": Text("share taken", "parte descontada"),
    "discount_tco2e": Text("discount", "descuento"),
    "emissions": Text("emissions", "emisiones"),
    "estimate_tco2e": Text("estimate", "estimación"),
    "half_width_tco2e": Text("half-width", "semiamplitud"),
    "half_width_tco2e_ha": Text("half-width per hectare", "semiamplitud por hectárea"),
    "held_back_tco2e": Text("held back earlier", "lo retenido antes"),
    "initial_stock_tco2e_ha": Text("its tCO2e/ha", "sus tCO2e/ha"),
    "joined_area_ha": Text("area that joins", "área que entra"),
    "joint_tco2e": Text("shared discount", "descuento conjunto"),
    "leakage": Text("leakage", "fugas"),
    "mean_tco2e_ha": Text("mean", "media"),
    "net": Text("net", "neto"),
    "now_tco2e": Text("now", "ahora"),
    "on_stock_tco2e": Text("discount on this stock", "descuento de estas existencias"),
    "opening_tco2e": Text("opening stock", "existencias iniciales"),
    "own_tco2e_ha": Text("its tCO2e/ha", "sus tCO2e/ha"),
    "plot_area_m2": Text("m²", "m²"),
    "plot_t_ha": Text("plot's t/ha", "t/ha de la parcela"),
    "plot_tco2e_ha": Text("plots", "parcelas"),
    "previous_tco2e": Text("previous stock", "existencias anteriores"),
    "quantile": Text("quantile", "cuantil"),
    "removals": Text("removals", "remociones"),
    "reversal": Text("reversal", "reversión"),
    "root_coefficient": Text("k", "k"),
    "root_exponent": Text("e", "e"),
    "root_ratio": Text("root ratio", "relación de raíces"),
    "sampled_contracts_ha": Text("area of the sampled contracts", "área de los contratos muestreados"),
    "sampled_ha": Text("sampled area", "área muestreada"),
    "sd_tco2e_ha": Text("deviation", "desviación"),
    "se_tco2e_ha": Text("standard error", "error estándar"),
    "stock_tco2e": Text("stock", "existencias"),
    "strata": Text("strata", "estratos"),
    "tradable": Text("tradable", "negociables"),
    "trees_tco2e": Text("with roots", "con raíces"),
    "uncertainty_discount": Text("uncertainty discount", "descuento por incertidumbre"),
    "uncertainty_pct": Text("uncertainty", "incertidumbre"),
    "variance": Text("variance", "varianza"),
    "weight": Text("weight", "peso"),
}
_SIGNS = {
    r"sum\((\w+)\)": r"Σ \1",
    r"sum\(": "Σ(",
    r"hypot\((.+), (.+)\)": r"√(\1² + \2²)",
    r"sqrt\(([\w.]+)\)": r"√\1",
    r"sqrt\(": "√(",
    r" \* ": " × ",
    " - ": " − ",
}


def with_signs(formula: str) -> str:
    """Write a formula with the signs of print: ×, −, √ and Σ."""
    for pattern, sign in _SIGNS.items():
        formula = re.sub(pattern, sign, formula)
    return formula


def _in_words(formula: str) -> Text:
    formula = re.sub(r"abs\((\w+)\)", r"|\1|", with_signs(formula))
    return Text(*(substituted(formula, {name: w.in_(each) for name, w in _WORDS.items()}) for each in LANGUAGES))


def left_side(equation: Equation) -> Text:
    """Name what an equation gives, such as "Stock"."""
    name = _in_words(equation.result)
    return Text(name.en.capitalize(), name.es.capitalize())


def right_side(equation: Equation) -> Text:
    """Word an equation's formula, such as "area × mean"."""
    return _in_words(equation.formula)


def sentences(*equations: Equation) -> Text:
    """Word whole equations, such as "Stock = area × mean. ", to go before a further sentence."""
    return sum((left_side(each) + " = " + right_side(each) + ". " for each in equations), Text("", ""))
