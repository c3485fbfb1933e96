"""Rodal's reading of the wetlands draft where it is unclear, and the notices that reports must carry."""

from rodal.core.language import Text
from rodal.methodologies.base import Decision

NOTICES = (
    Text(
        "This follows the draft that BioCarbon published for consultation in February 2024. The approved methodology "
        "may differ.",
        "Se sigue el borrador que BioCarbon sometió a consulta pública en febrero de 2024. La metodología aprobada "
        "puede ser distinta.",
    ),
    Text(
        "The equation for palms, hughes1999_palm, is as the draft prints it. It was not checked against the paper.",
        "La ecuación de palmas, hughes1999_palm, es la que imprime el borrador. No se cotejó con el artículo original.",
    ),
)

DECISIONS = (
    Decision(
        Text(
            "Equation 24 takes the project from the baseline, and equations 27 and 29 make a loss negative.",
            "La ecuación 24 resta el proyecto a la línea base, y las ecuaciones 27 y 29 dan negativa una pérdida.",
        ),
        Text("Both signs are reversed.", "Se invierten ambos signos."),
    ),
    Decision(
        Text(
            "Litter is part of total biomass in equation 6, and is added again in equation 12.",
            "La hojarasca entra en la biomasa total en la ecuación 6, y se suma otra vez en la 12.",
        ),
        Text("It counts once.", "Se cuenta una vez."),
    ),
    Decision(
        Text(
            "Equation 25 subtracts all the belt's emissions, and equation 34 its leakage.",
            "La ecuación 25 resta todas las emisiones del área de fugas, y la 34, sus fugas.",
        ),
        Text(
            "Only the belt's loss above its own baseline is subtracted. Equation 25's figure is shown beside it.",
            "Solo se resta lo que el área de fugas pierde por encima de su propia línea base. Al lado se muestra la "
            "cifra de la ecuación 25.",
        ),
    ),
    Decision(
        Text("Equation 2, for roots, has no unit.", "La ecuación 2, de raíces, no tiene unidad."),
        Text("It is in t/ha, as in Mokany et al. 2006.", "Va en t/ha, como en Mokany et al. 2006."),
    ),
    Decision(
        Text(
            "Stem masses are in kg, yet the palms' equation divides by a million.",
            "Las masas de los fustes van en kg, pero la ecuación de palmas divide entre un millón.",
        ),
        Text("It gives tonnes.", "Da toneladas."),
    ),
    Decision(
        Text(
            "The roots of aquatic plants are sampled, but equation 6 lacks them.",
            "Las raíces de las plantas acuáticas se muestrean, pero faltan en la ecuación 6.",
        ),
        Text("They count with the aquatic pool.", "Cuentan con el depósito acuático."),
    ),
    Decision(
        Text(
            "Equation 10 defines A as sand, and seems to show 0.00014 in its place.",
            "La ecuación 10 define A como la arena, y en su lugar parece decir 0,00014.",
        ),
        Text("The term is 0.0001 × sand.", "El término es 0,0001 × arena."),
    ),
    Decision(
        Text("Converted land emits all its soil carbon.", "La tierra transformada emite todo el carbono de su suelo."),
        Text(
            "We follow that, and show soil's share of what is avoided. soil_emitted_pct lowers it.",
            "Se sigue, y se muestra qué parte de lo evitado es suelo. soil_emitted_pct la reduce.",
        ),
    ),
    Decision(
        Text("Restored land has no stated opening stock.", "No se fijan las existencias iniciales de lo restaurado."),
        Text(
            "A stratum's first campaign is its opening, and earns nothing.",
            "La primera campaña de un estrato es su punto de partida y no acredita.",
        ),
    ),
    Decision(
        Text(
            "No model forecasts what restored land will gain.",
            "Ningún modelo pronostica lo que ganará la tierra restaurada.",
        ),
        Text(
            "The projection takes each stratum's expected_gain, and leaves out a stratum that has none.",
            "La proyección toma la expected_gain de cada estrato, y omite el que no la tiene.",
        ),
    ),
    Decision(
        Text(
            "Sampling must be within 10 %, and there is no discount where it is not.",
            "El muestreo debe quedar dentro del 10 %, y no hay descuento si no es así.",
        ),
        Text(
            "A warning says so. With uncertainty_discount, restoration is discounted as in CDM AR-TOOL14.",
            "Un aviso lo indica. Con uncertainty_discount, la restauración se descuenta como en la AR-TOOL14 del MDL.",
        ),
    ),
)
