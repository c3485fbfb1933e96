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
            "CDM AR-TOOL16. It counts on the share of plots with living trees.",
            "La pérdida cae el primer día del contrato, y la ganancia, en los 20 años que siguen al de plantación, "
            "como en la AR-TOOL16 del MDL. Cuenta en la proporción de parcelas con árboles vivos.",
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
        Text(
            "Nothing forecasts the shrubs' cover, or a sampled pool.",
            "Nada pronostica la cobertura de arbustos ni un depósito muestreado.",
        ),
        Text(
            "The projection leaves them unchanged.",
            "La proyección los deja sin cambio.",
        ),
    ),
    Decision(
        Text(
            "Nothing is said of land that leaves the project.",
            "Nada se dice de la tierra que sale del proyecto.",
        ),
        Text(
            "It gives back what it earned in every pool, soil included. A loss stands.",
            "Devuelve lo que acreditó en todos los depósitos, incluido el suelo. Una pérdida se mantiene.",
        ),
    ),
    Decision(
        Text(
            "Section 16.2.2 allows dead matter to be sampled, and gives no method.",
            "La sección 16.2.2 permite muestrear la materia muerta, y no da un método.",
        ),
        Text(
            "It is weighed in quadrats. A stratum's first sample earns nothing, and each later change is discounted "
            "by table 4.",
            "Se pesa en cuadrantes. La primera muestra de un estrato no acredita, y cada cambio posterior se "
            "descuenta según la tabla 4.",
        ),
    ),
    Decision(
        Text(
            "Table 3 gives one discount, though each species may have a model of its own.",
            "La tabla 3 da un solo descuento, aunque cada especie puede tener su modelo.",
        ),
        Text(
            "A stratum takes its species' discounts, weighted by the mass that each one gained.",
            "Un estrato toma los descuentos de sus especies, ponderados por la masa que ganó cada una.",
        ),
    ),
    Decision(
        Text(
            "Section 8 calls a soil organic from 12 % of carbon, and then gives stricter criteria.",
            "La sección 8 llama orgánico al suelo desde un 12 % de carbono, y luego da criterios más estrictos.",
        ),
        Text(
            "The criteria decide.",
            "Deciden los criterios.",
        ),
    ),
    Decision(
        Text(
            "Section 11 limits when land is added, and not when it is planted.",
            "La sección 11 limita cuándo se añade tierra, y no cuándo se planta.",
        ),
        Text(
            "Land that starts over two years after registration is held until added_on says when it was included.",
            "La tierra que empieza más de dos años tras el registro queda en retención hasta que added_on diga cuándo"
            " se incluyó.",
        ),
    ),
)
