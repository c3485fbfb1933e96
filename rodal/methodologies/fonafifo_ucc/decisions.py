"""Our reading of FONAFIFO's document where it is unclear."""

from rodal.core.language import Text
from rodal.methodologies.base import Decision

DECISIONS = (
    Decision(
        Text("The baseline, 170.04 t a year, is worked out on 841 ha.", "La línea base, 170,04 t al año, usa 841 ha."),
        Text(
            "The rate runs on the project's own area. It gives 170.02 t on 841 ha, and 94.85 t on 469.2 ha.",
            "La tasa se aplica al área del proyecto. Da 170,02 t con 841 ha y 94,85 t con 469,2 ha.",
        ),
    ),
    Decision(
        Text(
            "The baseline's root ratio is 0.26 in equation 5 and 0.14 in section 10.",
            "La relación de raíces de la línea base es 0,26 en la ecuación 5 y 0,14 en la sección 10.",
        ),
        Text(
            "We take 0.26, which matches the printed baseline and credits less.",
            "Tomamos 0,26, que coincide con la línea base impresa y acredita menos.",
        ),
    ),
    Decision(
        Text(
            "Equation 10 applies the area to stratum totals that already hold it.",
            "La ecuación 10 aplica el área a totales de estrato que ya la incluyen.",
        ),
        Text(
            "The project's stock is the sum of its strata.", "Las existencias del proyecto son la suma de sus estratos."
        ),
    ),
    Decision(
        Text(
            "Melina has no density, expansion factor or increment.", "La melina no tiene densidad, FEB ni incremento."
        ),
        Text(
            "0.34 t/m3 and 1.15 stand in, with a warning. Until you give an increment, the projection leaves it out.",
            "Se usan 0,34 t/m3 y 1,15, con un aviso. Queda fuera de la proyección hasta que se indique un incremento.",
        ),
    ),
    Decision(
        Text(
            "Section 6.2 gives every contract 4 plots or more, yet equation 8 counts every plot alike.",
            "La sección 6.2 da a cada contrato 4 parcelas o más, pero la ecuación 8 cuenta igual todas las parcelas.",
        ),
        Text(
            "That favours small farms. With plot_weights: area, each contract counts for its area. Otherwise the plain "
            "mean is used, with a warning or a hold where it credits more.",
            "Eso favorece a las fincas pequeñas. Con plot_weights: area, cada contrato cuenta por su área. Si no, se "
            "usa la media simple, con un aviso o una retención cuando acredita más.",
        ),
    ),
    Decision(
        Text(
            "Section 11 reviews the areas every year, with no rule for one that changes.",
            "La sección 11 revisa las áreas cada año, sin regla para la que cambia.",
        ),
        Text(
            "A contract has a row for each area, with its dates. Area that leaves gives back its stock.",
            "Un contrato tiene una fila por cada área, con sus fechas. El área que sale devuelve sus existencias.",
        ),
    ),
    Decision(
        Text("Z has no confidence level.", "Z no tiene nivel de confianza."),
        Text(
            "It is 90 %, as in CDM AR-TOOL14, unless confidence_pct is set.",
            "Es del 90 %, como en la AR-TOOL14 del MDL, salvo que se indique confidence_pct.",
        ),
    ),
    Decision(
        Text(
            "Gasoline has factors only for engines with a catalyst.", "Solo hay factores de gasolina con catalizador."
        ),
        Text(
            "Those without one come from the national weather institute's list of 2020.",
            "Los de motores sin catalizador son de la lista del IMN de 2020.",
        ),
    ),
    Decision(
        Text(
            "Remote sensing gives a second measurement, but no method uses it.",
            "La teledetección da una segunda medición, pero ningún método la usa.",
        ),
        Text(
            "It is set beside the plots' estimate. Only the plots are credited.",
            "Se compara con la estimación de las parcelas. Solo se acreditan las parcelas.",
        ),
    ),
    Decision(
        Text(
            "Section 8.1 measures every 3 to 4 years, and section 11 every year.",
            "La sección 8.1 mide cada 3 a 4 años, y la sección 11 cada año.",
        ),
        Text("A stratum is overdue after 4 years.", "Un estrato se considera atrasado a los 4 años."),
    ),
    Decision(
        Text(
            "The carbon fraction is 0.47 in section 9 and 0.5 elsewhere.",
            "La fracción de carbono es 0,47 en la sección 9 y 0,5 en el resto.",
        ),
        Text(
            "It is always 0.5, so that both ways to a change give the same change.",
            "Siempre es 0,5, para que ambos métodos den el mismo cambio.",
        ),
    ),
)
