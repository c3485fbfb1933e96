"""Rodal's reading of BCR0001 where the document is unclear, and the notices that reports must carry."""

from rodal.core.language import Text
from rodal.methodologies.base import Decision

NOTICES = (
    Text(
        "Fuel, fertiliser and the clearing of herbs count as zero, as section 16.2 of BCR0001 allows.",
        "El combustible, los fertilizantes y la limpia de hierbas cuentan como cero, según la sección 16.2 de BCR0001.",
    ),
)

DECISIONS = (
    Decision(
        Text("There is no figure for the buffer.", "No se da una cifra para la reserva."),
        Text(
            "It is 20 %: since November 2023 the registry's issuances hold back 10 % twice.",
            "Es del 20 %: desde noviembre de 2023, las emisiones del registro retienen dos veces un 10 %.",
        ),
    ),
    Decision(
        Text(
            "Table 7 gives 3 t C/ha for warm temperate moist sand, and has a second boreal row.",
            "La tabla 7 da 3 t C/ha a la arena de clima templado cálido húmedo, y tiene una segunda fila boreal.",
        ),
        Text(
            "We read 34, and take that row as tropical dry, as CDM AR-TOOL16 has them.",
            "Leemos 34, y tomamos esa fila como tropical seca, como en la AR-TOOL16 del MDL.",
        ),
    ),
    Decision(
        Text(
            "Disturbed soil loses carbon within five years, and the bounds of equation 19 leave 19 years of gain.",
            "El suelo alterado pierde carbono en cinco años, y los límites de la ecuación 19 dejan 19 años de "
            "ganancia.",
        ),
        Text(
            "The loss falls on the contract's first day, and the gain in the 20 years after that of planting, as in "
            "CDM AR-TOOL16.",
            "La pérdida cae el primer día del contrato, y la ganancia, en los 20 años que siguen al de plantación, "
            "como en la AR-TOOL16 del MDL.",
        ),
    ),
    Decision(
        Text(
            "Plots are paired where their correlation is significant, with no threshold.",
            "Las parcelas se emparejan si su correlación es significativa, sin umbral.",
        ),
        Text("They are paired above FONAFIFO's 0.77.", "Se emparejan por encima del 0,77 de FONAFIFO."),
    ),
    Decision(
        Text(
            "A sampling error over 10 % calls for more fieldwork.",
            "Un error de muestreo de más del 10 % exige más trabajo de campo.",
        ),
        Text("A warning says so, besides the discount.", "Un aviso lo indica, además del descuento."),
    ),
    Decision(
        Text(
            "Table 3 has a discount that cannot be read, and volume models whose origin is not named.",
            "La tabla 3 tiene un descuento ilegible, y modelos de volumen cuyo origen no se nombra.",
        ),
        Text(
            "Foreign biomass data take the next row's 30 %, and origins follow the order of the rows. "
            "model_discount_pct sets any other value.",
            "Los datos extranjeros de biomasa toman el 30 % de la fila siguiente, y los orígenes siguen el orden de "
            "las filas. model_discount_pct fija cualquier otro valor.",
        ),
    ),
    Decision(
        Text(
            "The CDM tool for fires exempts small ones, and those of the first period.",
            "La herramienta del MDL para fuegos exime los pequeños y los del primer periodo.",
        ),
        Text("Every fire counts.", "Todos los fuegos cuentan."),
    ),
    Decision(
        Text("Nothing forecasts the shrubs' cover.", "Nada pronostica la cobertura de arbustos."),
        Text("The projection leaves shrubs unchanged.", "La proyección deja los arbustos sin cambio."),
    ),
)
