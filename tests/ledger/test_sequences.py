"""Random sequences of real commands on a real warehouse."""

import math
import shutil
import tempfile
from datetime import date
from pathlib import Path

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from rodal.core.errors import LedgerError
from rodal.ledger.adjustment import adjust
from rodal.ledger.issuance import issue
from rodal.ledger.recalculation import recalculate
from rodal.ledger.retirement import retire
from rodal.ledger.verification import verify
from rodal.tasks.runners.direct import Runner
from tests.support.office import PROJECT, Office
from tests.support.projects import CASES, edit_rows


def test_every_credit_is_accounted_for_and_every_serial_unique(issued_folder, tmp_path):
    movements = set()

    class Manager(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.office = Office(Path(tempfile.mkdtemp(dir=tmp_path)), None, like=issued_folder)
            self.warehouse, self.entries, self.retired = self.office.warehouse, [], 100
            self.posted = {"2023": 545}
            self.calculated = {"2023": 545, "2026": 1953}

        def split(self, wholes):
            return {period: wholes[period] for period in self.posted}

        def is_refused(self, work, *arguments, **options):
            try:
                work(self.warehouse, PROJECT, *arguments, **options)
            except LedgerError:
                return True
            return False

        @rule(first=st.sampled_from([0.8, 1, 1.1]), second=st.sampled_from([0.3, 1, 0.5]), then_adjust=st.booleans())
        def edit_and_recalculate(self, first, second, then_adjust):
            scales, trees = {"2023": first, "2026": second}, self.office.project / "trees.csv"
            shutil.copy(CASES / "ucc" / PROJECT / "trees.csv", trees)
            edit_rows(
                trees,
                lambda rows: [r | {"dbh_cm": r["dbh_cm"] and float(r["dbh_cm"]) * scales[r["campaign"]]} for r in rows],
            )
            found = recalculate(self.office.portfolio, self.warehouse, Runner())
            self.calculated = {period: math.floor(self.office.net(period)) for period in scales}
            moved = {period for period, whole in self.posted.items() if whole != self.calculated[period]}
            assert {row.period for row in found.rows if row.needs_adjustment} == moved
            if then_adjust:
                self.adjust()

        @rule()
        def adjust(self):
            adjust(self.warehouse, PROJECT, "A correction", accept_warnings=True)
            self.posted = self.split(self.calculated)

        @rule()
        def issue(self):
            due = "2026" not in self.posted
            refused = self.is_refused(issue, "2026", accept_warnings=True, as_of=date(2027, 1, 1))
            assert refused == (due and self.calculated["2023"] < self.posted["2023"])
            if due and not refused:
                self.posted["2026"] = self.calculated["2026"]

        @precondition(lambda self: self.office.balances()["tradable"])
        @rule(share=st.sampled_from([1, 0.5]))
        def retire(self, share):
            held = self.office.balances()
            quantity = math.ceil(share * held["tradable"])
            loss_waits = any(whole < self.posted.get(period, 0) for period, whole in self.calculated.items())
            refused = self.is_refused(retire, quantity, "A made-up buyer", f"R-{self.retired}")
            assert refused == (loss_waits or quantity > held["tradable"] - held["deficit"])
            self.retired += 0 if refused else quantity

        @invariant()
        def accounted_for(self):
            entries, held = self.office.query("from ledger order by entry_id"), self.office.balances()
            assert entries[: len(self.entries)] == self.entries
            self.entries = entries
            movements.update(entry["movement"] for entry in entries)
            assert min(held.values()) >= 0 and held["retired"] == self.retired
            assert held["tradable"] + held["buffer"] + held["retired"] - held["deficit"] == sum(self.posted.values())
            made, ended = (
                [n for e in entries if e[side] in accounts for n in range(e["serial_start"], e["serial_end"] + 1)]
                for side, accounts in (("from_account", ["issuance"]), ("to_account", ["retired", "cancelled"]))
            )
            assert len(set(made)) == len(made) == sum(held.values()) - held["deficit"]
            assert len(set(ended)) == len(ended) == held["retired"] + held["cancelled"] and set(ended) <= set(made)

        def teardown(self):
            assert verify(self.warehouse).problems == []

    quick = settings(max_examples=3, stateful_step_count=8, phases=[Phase.generate])
    run_state_machine_as_test(Manager, settings=quick)
    assert "adjustment" in movements
