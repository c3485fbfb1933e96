"""The ledger's arithmetic, in memory, on made-up nets."""

import math
from datetime import date, datetime
from fractions import Fraction

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from rodal.ledger.movements import entries_for_claims, entries_for_retirement
from rodal.warehouse.journal.chain import Ledger
from rodal.warehouse.journal.records import Claim, Transaction
from rodal.warehouse.journal.rounding import largest_remainder, whole_credits
from tests.support.office import NO_CREDITS


class Books:
    def __init__(self):
        self.ledger = Ledger()

    def post(self, project, command, entries, claims=()):
        place = {"number": len(self.ledger.lines) + 1, "previous_sha256": self.ledger.sha256}
        who = {"run_id": "", "recorded_at": datetime(2026, 1, 1), "recorded_by": "", "reason": ""}
        self.ledger.add(
            Transaction(command=command, project_id=project, entries=entries, claims=claims, **place, **who)
        )
        return entries

    def claim(self, nets, rate="1/10", project="p"):
        """`nets` gives each period its net, or its nets by vintage."""
        claims = []
        for period, net in nets.items():
            vintages = net if isinstance(net, dict) else {2020: float(net)}
            total, days = math.fsum(vintages.values()), {"start_date": date.min, "end_date": date.min}
            figures = {"net_tco2e": total, "vintage_nets_tco2e": vintages, **whole_credits(total, rate)}
            claims.append(Claim(period=period, ex_ante=False, buffer_rate=rate, **days, **figures))
        entries = entries_for_claims(self.ledger.book(project), self.ledger.next_serial, claims)
        return self.post(project, "adjust", entries, claims)

    def retire(self, quantity, vintage=None, project="p"):
        return self.post(project, "retire", entries_for_retirement(self.ledger.book(project), quantity, vintage))


@pytest.mark.parametrize(
    ("net", "rate", "expected"),
    [
        (100.0, "7/100", (7, 93, 0)),  # 100 * 0.07 is 7.000000000000001 in floats
        (500.9, "61/500", (61, 439, 0)),
        (501.0, "61/500", (62, 439, 0)),
        (99.99999999999999, "0", (0, 99, 0)),
        (29.0, "1/11", (3, 26, 0)),
        (0.9, "1/5", (0, 0, 0)),
        (-0.001, "1/5", (0, 0, 1)),
        (-10.00000000001, "1/5", (0, 0, 11)),
        (-1e-12, "1/5", (0, 0, 0)),
    ],
)
def test_rounding_goes_against_the_project(net, rate, expected):
    assert tuple(whole_credits(net, rate).values()) == expected


def test_positive_vintages_share_by_largest_remainder():
    assert largest_remainder(10, {2020: 1.4, 2021: -5.0, 2022: 3.5, 2023: 5.1}) == {2020: 1, 2022: 4, 2023: 5}
    assert largest_remainder(1, {2021: 1.0, 2020: 1.0}) == {2020: 1}


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ([{"a": 1000}, {"b": -60}], {"tradable": 900, "buffer": 40, "cancelled": 60}),
        ([{"a": 1000}, {"b": -250}], {"tradable": 750, "cancelled": 250}),
        ([{"a": 1000}, 850, {"b": -250}], {"retired": 850, "cancelled": 150, "deficit": 100}),
        (
            [{"a": 1000}, 850, {"b": -250}, {"c": 200}],
            {"tradable": 80, "buffer": 20, "retired": 850, "cancelled": 250},
        ),
        ([{"a": 1000}, {"a": 1200}], {"tradable": 1080, "buffer": 120}),
        ([{"a": 1000}, {"a": 800}], {"tradable": 720, "buffer": 80, "cancelled": 200}),
        ([{"a": 1000}, 900, {"a": 800}], {"buffer": 80, "retired": 900, "cancelled": 20, "deficit": 180}),
        ([{"a": 1000}, 900, {"a": 800}, {"a": 1000}], {"buffer": 100, "retired": 900, "cancelled": 200}),
        ([{"a": 1000}, {"b": -60}, {"b": -160}], {"tradable": 840, "cancelled": 160}),
        ([{"a": 1000}, {"b": -250}, {"b": -60}], {"tradable": 900, "buffer": 40, "cancelled": 250}),
        ([{"a": 1000}, 850, {"b": -250}, {"b": -200}], {"retired": 850, "cancelled": 150, "deficit": 50}),
        (
            [{"a": 1000}, 900, {"b": -200}, {"c": 200}, {"b": -150}],
            {"tradable": 130, "buffer": 20, "retired": 900, "cancelled": 200},
        ),
        ([{"a": 1000}, {"b": -60}, {"b": 100}], {"tradable": 990, "buffer": 110, "cancelled": 60}),
        ([{"a": 1000}, {"b": 100}, {"b": -60}], {"tradable": 900, "buffer": 40, "cancelled": 160}),
        ([{"a": 1000}, {"b": -250}, {"a": 900, "b": -150}], {"tradable": 750, "cancelled": 350}),
    ],
    ids=[
        "a loss takes the buffer",
        "then unsold credits",
        "then becomes deficit",
        "new credits repay it",
        "more",
        "less",
        "less than was sold",
        "and back",
        "a loss grows",
        "a loss shrinks",
        "a loss shrinks from its deficit",
        "a loss shrinks after its deficit was repaid",
        "a loss turns out a gain",
        "a gain turns out a loss",
        "a stock between two periods is corrected",
    ],
)
def test_balances_worked_by_hand(steps, expected):
    books = Books()
    for step in steps:
        books.retire(step) if isinstance(step, int) else books.claim(step)
    assert books.ledger.book("p").balances == NO_CREDITS | expected


def test_retiring_takes_the_oldest_vintage_and_a_cut_its_own():
    books = Books()
    books.claim({"a": {2021: 10.0, 2022: 10.0}, "b": {2020: 10.0}}, rate="0")
    assert [(e.vintage, e.serial_start, e.serial_end) for e in books.retire(13)] == [(2020, 21, 30), (2021, 1, 3)]
    assert [(e.vintage, e.quantity) for e in books.claim({"a": {2021: 6.0, 2022: 10.0}}, rate="0")] == [(2021, 4)]


PROJECTS = st.sampled_from(["p", "q"])
NETS = st.dictionaries(st.integers(2020, 2023), st.floats(-90, 120), max_size=3)
RATES = st.sampled_from(["0", "61/500", "1/11", "1"])


class EverySerial(RuleBasedStateMachine):
    """Follows each serial by itself, beside the ledger's ranges."""

    def __init__(self):
        super().__init__()
        self.books, self.places, self.wholes = Books(), {}, {"p": {}, "q": {}}

    def follow(self, project, entries):
        for entry in entries:
            for serial in range(entry.serial_start, entry.serial_end + 1) if entry.serial_start else ():
                new = entry.from_account == "issuance"
                assert self.places.get(serial) == (None if new else (project, entry.from_account, entry.vintage))
                assert entry.from_account not in ("retired", "cancelled")
                self.places[serial] = (project, entry.to_account, entry.vintage)

    @rule(project=PROJECTS, nets=st.dictionaries(st.sampled_from("abcd"), NETS, min_size=1, max_size=3), rate=RATES)
    def issue_or_adjust(self, project, nets, rate):
        self.follow(project, self.books.claim(nets, rate, project))
        for period, vintages in nets.items():
            net = math.fsum(vintages.values())
            self.wholes[project][period] = 0 if abs(net) <= 1e-6 else math.floor(net)
            standing = self.books.ledger.book(project).standing[period]
            assert standing.buffer == math.ceil(max(self.wholes[project][period], 0) * Fraction(rate))
        assert self.books.claim(nets, rate, project) == []

    @precondition(lambda self: self.places)
    @rule(project=PROJECTS, share=st.sampled_from([0.3, 1]))
    def retire(self, project, share):
        quantity = int(share * self.books.ledger.book(project).balances["tradable"])
        entries = self.books.retire(quantity, project=project)
        assert sum(entry.quantity for entry in entries) == quantity
        self.follow(project, entries)

    @invariant()
    def every_credit_is_accounted_for(self):
        assert sorted(self.places) == list(range(1, len(self.places) + 1))
        for project, wholes in self.wholes.items():
            held = self.books.ledger.book(project).balances
            for account in ("tradable", "buffer", "retired", "cancelled"):
                assert held[account] == sum(place[:2] == (project, account) for place in self.places.values())
            assert held["deficit"] >= 0
            assert held["tradable"] + held["buffer"] + held["retired"] - held["deficit"] == sum(wholes.values())


TestEverySerial = EverySerial.TestCase
TestEverySerial.settings = settings(max_examples=50, stateful_step_count=25)
