"""The page that tells a verifier what an archive holds, and how to check it."""

from rodal.core.language import Text
from rodal.reports.archive.format import Calculation, Manifest
from rodal.reports.archive.inputs import PROJECT_FOLDER
from rodal.reports.monitoring.formats import printable
from rodal.reports.source import ProjectSource
from rodal.reports.workbook.summary import STALE

_README = Text(
    """EVIDENCE ARCHIVE

Project      {name} ({project})
Methodology  {methodology}
Results      run {run}, by Rodal {version} (code {code})
Exported     {exported} UTC
{stale}
WHAT IT HOLDS

reports/       The monitoring report, and a workbook that works the credits out again. Each issued period has a
               folder with its own, as it was issued.
project/       project.yaml and the project's files, byte for byte. A password written in project.yaml is masked.
sources/       Copies of what was read from anywhere else: a database, a URL or another folder.
results/       Every table, with parameters, credits and findings. Parquet is exact. CSV is for reading: there, text
               that a spreadsheet would run as a formula has an apostrophe before it. Stems are in Parquet only.
ledger/        The project's entries, balances, issuances and waivers, and its lines of the hash-chained ledger.
issued/        For each earlier run that credits were issued or adjusted from, its own inputs and results.
manifest.json  Each run's inputs, settings and code, for `rodal rebuild`.
SHA256SUMS     The hash of every other file.

A folder that would be empty is left out.

HOW TO CHECK IT

The hashes show damage. They show who made the archive only if you got its own hash, which `rodal export` prints, by
another route. In the unzipped folder:

    sha256sum -c SHA256SUMS

With Rodal {version}, this checks the hashes, computes every run again from the copies here, and compares the results.
It needs no network and none of the sources. Add --warehouse DIR to keep the results, for `rodal query` and `explain`.

    rodal rebuild FILE.zip
{runnable}""",
    """ARCHIVO DE EVIDENCIAS

Proyecto     {name} ({project})
Metodología  {methodology}
Resultados   ejecución {run}, con Rodal {version} (código {code})
Exportado    {exported} UTC
{stale}
QUÉ CONTIENE

reports/       El informe de monitoreo y un libro que vuelve a calcular los créditos. Cada periodo emitido tiene una
               carpeta con los suyos, tal como se emitió.
project/       project.yaml y los archivos del proyecto, byte a byte. Una clave escrita en project.yaml va oculta.
sources/       Copias de lo leído de otro lugar: una base de datos, una URL u otra carpeta.
results/       Todas las tablas, con parámetros, créditos y hallazgos. Parquet es exacto. CSV es para leer: ahí, el
               texto que una hoja de cálculo tomaría por fórmula lleva un apóstrofo delante. Los fustes van en Parquet.
ledger/        Los asientos, saldos, emisiones y dispensas del proyecto, y sus líneas del libro, encadenadas por hash.
issued/        Los datos y resultados de cada ejecución anterior de la que se emitieron o ajustaron créditos.
manifest.json  Los datos, ajustes y código de cada ejecución, para `rodal rebuild`.
SHA256SUMS     El hash de cada uno de los demás archivos.

Se omiten las carpetas que quedarían vacías.

CÓMO COMPROBARLO

Los hashes revelan daños. Solo prueban quién hizo el archivo si usted recibió por otra vía el hash de este, que muestra
`rodal export`. En la carpeta descomprimida:

    sha256sum -c SHA256SUMS

Con Rodal {version}, esto comprueba los hashes, recalcula cada ejecución con estas copias y compara los resultados.
No necesita red ni las fuentes. Añada --warehouse CARPETA para guardar los resultados y usar `rodal query` y `explain`.

    rodal rebuild ARCHIVO.zip
{runnable}""",
)
_RUNNABLE = Text(
    "\nThe unzipped project also runs as it is:\n\n    rodal run project --direct{as_of}\n",
    "\nEl proyecto descomprimido también se ejecuta tal cual:\n\n    rodal run project --direct{as_of}\n",
)
_FIXED = Text(
    "\nThat works out anew what an issuance fixed ({names}), so it may differ; `rodal rebuild` keeps it.\n",
    "\nAsí se recalcula lo que fijó una emisión ({names}), y puede diferir; `rodal rebuild` lo conserva.\n",
)


def readme(source: ProjectSource, manifest: Manifest) -> Text:
    """Return the archive's README in both languages, filled in for the latest calculation."""
    latest = manifest.calculations[0]
    return _README.format(
        name=printable(source.project["name"]),
        project=printable(source.project_id),
        methodology=source.methodology.title,
        run=latest.run_id,
        version=latest.rodal_version,
        code=latest.code_sha256[:12],
        exported=f"{manifest.exported_at:%Y-%m-%d %H:%M}",
        stale=Text("\n", "\n") + STALE + "\n" if source.project["status"] == "stale" else "",
        runnable=_how_to_run(latest),
    )


def _how_to_run(latest: Calculation) -> Text | str:
    """Return the paragraph on running the unzipped project, or nothing if an input lies outside project/."""
    if not all(file.path.startswith(PROJECT_FOLDER) for file in latest.inputs):
        return ""
    command = _RUNNABLE.format(as_of=f" --as-of {latest.as_of}" if latest.as_of else "")
    return command + _FIXED.format(names=", ".join(latest.fixed_values)) if latest.fixed_values else command
