"""Our reading of Ihobe's guide where it is unclear, and what each report must say."""

from rodal.core.language import Text
from rodal.methodologies.base import Decision

DECISIONS = (
    Decision(
        Text(
            "The guarantee pool is 10 % of the available tonnes.", "La bolsa es el 10 % de las toneladas disponibles."
        ),
        Text(
            "It is an eleventh of the usable tonnes, a tenth of what remains. Only that gives the printed 9 t.",
            "Es un onceavo de las utilizables, un décimo de lo que queda. Solo así salen las 9 t del ejemplo.",
        ),
    ),
    Decision(
        Text(
            "Annex V counts the vegetation at the start as zero, yet two examples subtract it.",
            "El anexo V cuenta como cero la vegetación inicial, pero dos ejemplos la restan.",
        ),
        Text(
            "It is subtracted as in the examples, unless the future use is forest.",
            "Se resta como en los ejemplos, salvo que el uso futuro sea bosque.",
        ),
    ),
    Decision(
        Text(
            "Table 7 has carbon fractions of 0.18 to 0.37, yet the example uses 0.51.",
            "La tabla 7 da fracciones de carbono de 0,18 a 0,37, pero el ejemplo usa 0,51.",
        ),
        Text(
            "We take 0.51, since that column looks like root ratios. carbon_fraction changes it.",
            "Tomamos 0,51, pues esa columna parece de relaciones de raíces. Se cambia con carbon_fraction.",
        ),
    ),
    Decision(
        Text("Tables 12 and 16 differ on perennial crops.", "Las tablas 12 y 16 difieren en los cultivos perennes."),
        Text("We take table 16, which gives the vineyard's result.", "Tomamos la 16, que reproduce el viñedo."),
    ),
    Decision(
        Text(
            "Farmland soil reaches its new level when the permanence ends, yet that level is called the 20-year one.",
            "El suelo agrario alcanza su nuevo nivel al acabar la permanencia, pero se le llama el de los 20 años.",
        ),
        Text(
            "A permanence under 20 years goes that share of the way, as the IPCC has it.",
            "Con menos de 20 años de permanencia se recorre la parte proporcional, como en el IPCC.",
        ),
    ),
    Decision(
        Text(
            "It gives no rule for ages outside MITECO's table, nor for option B's mean.",
            "No da reglas para edades fuera de la tabla del MITECO ni para la media de la opción B.",
        ),
        Text(
            "The curve is straight from zero to year 20 and between the table's ages, and in proportion to age after "
            "40. Option B takes its mean from zero to the rotation, or to 50 years if less.",
            "La curva es recta de cero a 20 años y entre las edades de la tabla, y proporcional a la edad tras los 40. "
            "La opción B toma su media desde cero hasta el turno, o hasta los 50 años si es menos.",
        ),
    ),
    Decision(
        Text(
            "It does not say how a perennial crop that stays goes on growing.",
            "No dice cómo sigue creciendo un cultivo perenne que se mantiene.",
        ),
        Text(
            "It keeps its stock: that growth would happen without the project.",
            "Conserva sus reservas: ese crecimiento se daría sin el proyecto.",
        ),
    ),
    Decision(
        Text(
            "It says nothing of a parcel that changes hands or size.",
            "Nada dice de una parcela que cambia de manos o tamaño.",
        ),
        Text(
            "Rows that follow one another on a parcel are one piece of land, counted once. All of it must stay.",
            "Las filas que se suceden en una parcela son un mismo terreno, que cuenta una vez y debe permanecer.",
        ),
    ),
    Decision(
        Text(
            "Types B and D both cover forest that changes its management.",
            "Las tipologías B y D abarcan ambas el bosque que cambia de gestión.",
        ),
        Text(
            "Standing forest is B. Other land that has been forest since 1989 is D.",
            "El bosque en pie es B. Otro terreno que haya sido bosque desde 1989 es D.",
        ),
    ),
    Decision(
        Text(
            "Its grassland factors (table 17) come from Decision 2010/335/EU.",
            "Sus factores de pastos (tabla 17) proceden de la Decisión 2010/335/UE.",
        ),
        Text(
            "Grassland and scrub take those of IPCC 2006, table 6.2, which were not checked against table 17.",
            "Pastos y matorral toman los del IPCC de 2006, cuadro 6.2, que no se han cotejado con la tabla 17.",
        ),
    ),
)

NOTICES = (
    Text(
        "The buffer is the guarantee pool. Issuing rounds it up, so it may pass the printed one by a tonne.",
        "La reserva es la bolsa de garantía. Al emitir se redondea al alza, y puede quedar una tonelada más que en la "
        "calculadora.",
    ),
    Text(
        "The national registry (MITECO) takes planted forest biomass alone, worked out with its own calculator.",
        "El registro nacional (MITECO) solo admite la biomasa forestal plantada, estimada con su propia calculadora.",
    ),
)
