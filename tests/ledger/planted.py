"""Findings and results that a test plants in a calculation, so that the ledger is tried apart from any one rule."""

from rodal.core.findings import Finding
from rodal.core.language import Text
from rodal.methodologies import find_methodology


def finding(words="Too good", severity="hold", rule="planted", row=None, **more):
    return Finding(severity, rule, Text(words, f"{words} (es)"), "trees.csv", row=row, **more)


class Planted:
    """Whatever is in `findings` and `tables` is added to each FONAFIFO project that is computed."""

    def __init__(self, monkeypatch):
        self.findings, self.tables = [], {}
        kind = type(find_methodology("fonafifo-ucc"))
        compute = kind.compute

        def with_planted(methodology, project, examined):
            compute(methodology, project, examined)
            project.findings += self.findings
            for spec, records in self.tables.items():
                project.store_records(spec, records)

        monkeypatch.setattr(kind, "compute", with_planted)
