"""What issuing, adjusting and retiring share: a project's ledger beside its calculation, and posting to it."""

import getpass
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from rodal.accounting.result_tables import FIXED_VALUES
from rodal.core.errors import LedgerError, UsageError
from rodal.core.language import Text
from rodal.core.names import did_you_mean
from rodal.ledger.movements import entries_for_claims
from rodal.warehouse.durable import flush_all
from rodal.warehouse.journal.book import Book
from rodal.warehouse.journal.chain import Ledger, read_ledger, write_ledger
from rodal.warehouse.journal.records import Claim, Evidence, Transaction
from rodal.warehouse.journal.rounding import at_zero
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.publishing import build_publication, swap_in
from rodal.warehouse.results import Archive, Results
from rodal.warehouse.runs import ProjectState, project_states, utc_now
from rodal.warehouse.stored_inputs import is_intact, stored_path
from rodal.warehouse.writing import DISK_FAULTS, in_words, writing

_NO_SUCH_PROJECT = Text(
    "The warehouse has no project {project}.{hint}", "El almacén no tiene el proyecto {project}.{hint}"
)
_BLOCKED = Text(
    "{project} is {status}: its inputs have errors. Mend what `rodal check` lists, and run it again.",
    "{project} está {status}: sus datos tienen errores. Corrija lo que indica `rodal check` y vuelva a ejecutarlo.",
)
_STATUSES = {"stale": Text("stale", "desactualizado"), "blocked": Text("blocked", "bloqueado")}
_GONE = Text(
    "{project} is stale: no project of this id is in {folder} any more. Run it from where it is now, under this id. "
    "If it has ended, `rodal adjust {project} --withdraw` cancels its credits.",
    "{project} está desactualizado: ya no hay un proyecto con este id en {folder}. Ejecútelo donde esté ahora, con "
    "este id. Si terminó, `rodal adjust {project} --withdraw` cancela sus créditos.",
)
_PARTIAL = Text(
    "The results of {project} stop at --as-of {as_of}, before period {period} ends. Run it again without --as-of.",
    "Los resultados de {project} llegan hasta --as-of {as_of}, antes del fin del periodo {period}. Vuelva a ejecutarlo "
    "sin --as-of.",
)
_INPUT_DAMAGED = Text(
    "The warehouse's copy of {file} is missing or was changed. Delete {path}, and run again with --force.",
    "La copia de {file} en el almacén falta o fue cambiada. Borre {path} y vuelva a ejecutar con --force.",
)
_FUTURE = Text(
    "Period {period} runs to {day}, which has not come yet. For a plan or a test, give a later --as-of.",
    "El periodo {period} llega al {day}, que aún no ha pasado. Para un plan o una prueba, dé un --as-of posterior.",
)
_NOT_PUBLISHED = Text(
    "It is in the ledger, but the tables could not be published ({cause}). The next command publishes them.",
    "Consta en el libro, pero no se pudieron publicar las tablas ({cause}). La próxima orden las publicará.",
)
_BLANK = Text("{option} cannot be blank.", "{option} no puede quedar en blanco.")


@dataclass(frozen=True)
class LedgerSession:
    """Posts to one project's ledger under the warehouse's write lock."""

    warehouse: Warehouse
    ledger: Ledger
    archive: Archive
    states: dict[str, ProjectState]
    project_id: str

    @property
    def state(self) -> ProjectState:
        """The project's row of `projects`, as the latest run left it."""
        return self.states[self.project_id]

    @property
    def book(self) -> Book:
        """The project's balances and postings in the ledger."""
        return self.ledger.book(self.project_id)

    @cached_property
    def results(self) -> Results:
        """The project's last good results, which are older than the latest run if the project is stale."""
        return self.archive.results(self.project_id, self.state.results_run_id)

    @cached_property
    def claims(self) -> dict[str, Claim]:
        """What posting each calculated period would give. A buffer rate never falls below the one issued."""
        return {period: self.book.keeping_rate(claim) for period, claim in self.results.claims.items()}

    def restated(self) -> list[tuple[Claim, Claim]]:
        """Each issued period's claim as it stands in the ledger, paired with the claim as calculated now."""
        return [(old, self.claims.get(name) or at_zero(old)) for name, old in self.book.standing.items()]

    def to_adjust(self) -> list[str]:
        """The issued periods whose whole credits no longer match the calculation."""
        return [old.period for old, new in self.restated() if old.credits != new.credits]

    def require_present(self) -> None:
        """Raise LedgerError if the latest run found the project gone from its portfolio."""
        if self.state.gone:
            raise LedgerError(_GONE.format(project=self.project_id, folder=self.state.folder))

    def require_current(self) -> None:
        """Raise LedgerError if the project is gone, or if its latest inputs have errors."""
        self.require_present()
        if self.state.status != "current":
            raise LedgerError(_BLOCKED.format(project=self.project_id, status=_STATUSES[self.state.status]))

    def require_reaching(self, claims: Sequence[Claim]) -> None:
        """Raise LedgerError if the results stop at an --as-of before one of these periods is due.

        Such a period has not vanished: the run knows nothing of it.
        """
        as_of = self.state.as_of
        for claim in claims:
            if as_of and not claim.vanished and claim.due_from > as_of and not self._is_calculated_whole(claim):
                raise LedgerError(_PARTIAL.format(project=self.project_id, as_of=as_of, period=claim.period))

    def _is_calculated_whole(self, claim: Claim) -> bool:
        now = self.results.claims.get(claim.period)
        return now is not None and now.end_date >= claim.end_date

    def post_claims(self, claims: Sequence[Claim], **details: Any) -> Transaction:
        """Post one transaction with these claims, and the entries that bring their periods to them."""
        entries = entries_for_claims(self.book, self.ledger.next_serial, claims)
        return self.post(entries=entries, claims=claims, **details)

    def evidence(self, fixing: bool = True) -> Evidence:
        """Gather what a replay needs, once the stored inputs are checked and forced to disk.

        With `fixing`, as for an issuance, the run's fixed values that the ledger lacks are frozen too.
        """
        paths = [stored_path(self.warehouse, stored) for stored in self.results.inputs]
        for stored, path in zip(self.results.inputs, paths, strict=True):
            if not is_intact(self.warehouse, stored):
                raise LedgerError(_INPUT_DAMAGED.format(file=stored.file, path=path))
        # A run that crashed may have stored them, and then no run has flushed them.
        flush_all(paths)
        calculated = {row["name"]: row["value"] for row in self.results.rows(FIXED_VALUES)}
        return Evidence(
            methodology=self.state.methodology or "",
            as_of=self.state.as_of,
            code_sha256=self.state.code_sha256 or "",
            rodal_version=self.results.rodal_version,
            inputs=self.results.inputs,
            fixed_values=(calculated if fixing else {}) | self.book.fixed_values,
            edition=self.state.edition,
            calculated_on=self.state.calculated_on,
        )

    def post(self, **details: Any) -> Transaction:
        """Commit a transaction with these fields to the ledger, and publish the tables.

        The tables are built first, so that a full disk stops the command before anything is posted.
        """
        transaction = Transaction(
            number=len(self.ledger.transactions) + 1,
            previous_sha256=self.ledger.sha256,
            project_id=self.project_id,
            run_id=self.results.run_id,
            recorded_at=utc_now().replace(microsecond=0),
            recorded_by=_user(),
            **details,
        )
        self.ledger.add(transaction)
        publication = build_publication(self.warehouse, self.ledger)
        write_ledger(self.warehouse, self.ledger)
        try:
            swap_in(self.warehouse, self.ledger, publication)
        except DISK_FAULTS as cause:
            print(_NOT_PUBLISHED.format(cause=in_words(cause)), file=sys.stderr)
        return transaction


@contextmanager
def open_session(warehouse: Warehouse, project_id: str) -> Iterator[LedgerSession]:
    """Take the write lock, and read the ledger for a project that the warehouse knows."""
    with writing(warehouse):
        states = project_states(warehouse)
        require_known(project_id, states)
        yield LedgerSession(warehouse, read_ledger(warehouse), Archive(warehouse), states, project_id)


def require_known(project_id: str, states: dict[str, ProjectState]) -> None:
    """Raise LedgerError, offering the nearest ids, if the warehouse has no such project."""
    if project_id not in states:
        raise LedgerError(_NO_SUCH_PROJECT.format(project=project_id, hint=did_you_mean(project_id, states)))


def require_ended(claim: Claim, as_of: date | None) -> None:
    """Raise LedgerError if a period cannot yet be issued on `as_of`, by default today."""
    if claim.due_from > (as_of or date.today()):
        raise LedgerError(_FUTURE.format(period=claim.period, day=claim.due_from))


def adds_credits(old: Claim, new: Claim) -> bool:
    """Whether restating a period would issue credits, or give back some that its loss took."""
    return new.whole > old.whole or new.tradable > old.tradable


def takes_credits(old: Claim, new: Claim) -> bool:
    """Whether restating a period would cancel credits, or move tradable ones to the buffer."""
    return new.whole < old.whole or new.tradable < old.tradable


def not_blank(text: str, option: str) -> str:
    """An option's text without surrounding spaces. Raises UsageError if nothing is left."""
    if not text.strip():
        raise UsageError(_BLANK.format(option=option))
    return text.strip()


def _user() -> str:
    try:
        return os.environ.get("RODAL_USER") or getpass.getuser()
    except (OSError, KeyError):  # a container's user may have no name
        return "unknown"
