"""Our reading of eco2for's document where it is unclear, and what each report must say."""

from rodal.core.language import Text
from rodal.methodologies.base import Decision

DECISIONS = (
    Decision(
        Text(
            "The estimated removals are discounted, by the sampling error of the stock.",
            "Se descuentan las absorciones estimadas, según el error de muestreo de las existencias.",
        ),
        Text(
            "Each stratum's stock is discounted, with Student's t at n degrees of freedom as in equation 20.",
            "Se descuentan las existencias de cada estrato, con la t de Student de n grados de libertad de la "
            "ecuación 20.",
        ),
    ),
    Decision(
        Text(
            "Where there are cuts, the cap is a mean over at least one rotation.",
            "Si hay cortas, el tope es una media de al menos un turno.",
        ),
        Text(
            "It is the mean over the whole growth table, and applies if either scenario cuts.",
            "Es la media de toda la tabla de crecimiento, y se aplica si hay cortas en cualquiera de los escenarios.",
        ),
    ),
    Decision(
        Text(
            "The guarantee pool takes 10 % of the net removals. The Basque calculator takes a tenth of what remains.",
            "La bolsa de garantía recibe el 10 % de las absorciones netas; en la calculadora vasca, un décimo de lo "
            "que queda.",
        ),
        Text("Each methodology keeps its own rule.", "Cada metodología conserva su regla."),
    ),
    Decision(
        Text("It says nothing of land that joins or leaves.", "Nada dice del terreno que entra o sale."),
        Text(
            "Under option B, land joins at the baseline's stock of that day, and takes it along when it leaves. "
            "Land that leaves gives back what it earned in every pool.",
            "En la opción B, el terreno entra con las existencias de la línea base de ese día, y se las lleva al "
            "salir. El que sale devuelve lo acreditado en todos los reservorios.",
        ),
    ),
    Decision(
        Text("The cap is fixed for the project's life.", "El tope es fijo durante toda la vida del proyecto."),
        Text(
            "The first issuance fixes it for each stratum, per hectare, so land that leaves takes its part along. A "
            "stratum that is added later raises it only by the land that is new.",
            "La primera emisión lo fija por estrato y hectárea, y el terreno que sale se lleva su parte. Un estrato "
            "que se añade después solo lo aumenta por la tierra nueva.",
        ),
    ),
    Decision(
        Text(
            "Remote sensing may replace plots, but roots and carbon go by species.",
            "La teledetección puede sustituir a las parcelas, pero las raíces y el carbono van por especie.",
        ),
        Text(
            "The contracts' species give them; under option B, the modelled mix does if it credits less.",
            "Se toman de las especies de los contratos; en la opción B, de la mezcla modelada si acredita menos.",
        ),
    ),
)

NOTICES = (
    Text(
        "The buffer is the guarantee pool of Spain's carbon footprint registry.",
        "La reserva es la bolsa de garantía del Registro de huella de carbono de España.",
    ),
    Text(
        "Biodiversity scores get no category: its thresholds are in a separate eco2for tool.",
        "Las puntuaciones de biodiversidad no reciben categoría: sus umbrales están en otra herramienta de eco2for.",
    ),
)
