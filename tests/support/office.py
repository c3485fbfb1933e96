"""A portfolio and its warehouse, worked through the command line as a manager would."""

import shutil
from pathlib import Path

import rodal
from rodal.ledger.issuance import issue
from rodal.ledger.retirement import retire
from rodal.warehouse.layout import Warehouse
from rodal.warehouse.reading import connect
from tests.support.projects import command, configure, copy_case, edit_rows

PROJECT = "ucc-temporary"
"""Its expected tables give nets of 545.41 for 2023 and 1953.21 for 2026, with a buffer of 12.2 %."""
NO_CREDITS = dict.fromkeys(("tradable", "buffer", "retired", "cancelled", "deficit"), 0)


def prepare_issued(folder):
    """2023 issued (478 tradable, 67 in the buffer), and 100 of them retired."""
    copy_case(PROJECT, folder / "portfolio")
    warehouse = Warehouse(folder / "warehouse")
    rodal.run(folder / "portfolio", warehouse.folder, direct=True)
    issue(warehouse, PROJECT, "2023", verifier="A made-up verifier", accept_warnings=True)
    retire(warehouse, PROJECT, 100, "A made-up buyer", "R-1")
    return folder


class Office:
    def __init__(self, folder, capsys, like=None):
        if like:
            shutil.copytree(like, folder, dirs_exist_ok=True)
        self.folder, self.capsys = Path(folder), capsys
        self.portfolio = self.folder / "portfolio"
        self.project = self.portfolio / PROJECT
        self.warehouse = Warehouse(self.folder / "warehouse")

    def __call__(self, *words, status=0):
        """Standard output; with standard error too if it is meant to fail."""
        found, out, self.told = command(self.capsys, *words, "--warehouse", self.warehouse.folder)
        assert found == status, out + self.told
        assert "Rodal failed" not in self.told
        return out if status == 0 else out + self.told

    def run(self, *words, status=0):
        return self("run", self.portfolio, "--direct", *words, status=status)

    def recalculate(self, *words, status=0):
        return self("recalculate", self.portfolio, "--direct", *words, status=status)

    def issue(self, period, *words, project=PROJECT, status=0):
        return self("issue", project, period, "--accept-warnings", *words, status=status)

    def retire(self, quantity, reference, *words, project=PROJECT, status=0):
        details = ("--beneficiary", "A made-up buyer", "--reference", reference)
        return self("retire", project, quantity, *details, *words, status=status)

    def adjust(self, *words, project=PROJECT, status=0):
        return self("adjust", project, "--reason", "A correction", *words, status=status)

    def query(self, sql):
        with connect(self.warehouse, for_sql=sql) as connection:
            return connection.sql(sql).to_arrow_table().to_pylist()

    def balances(self, project=PROJECT):
        rows = self.query(f"from balances where project_id = '{project}'")
        return {row["account"]: row["quantity"] for row in rows}

    def net(self, period, project=PROJECT):
        where = f"project_id = '{project}' and period = '{period}'"
        return self.query(f"select fsum(net_tco2e) as net from credits where {where}")[0]["net"]

    def set_wood_density(self, density):
        """The case has 0.37."""
        entry = {"wood_density": density, "bef": 1.3, "increment_m3_ha_yr": 19}
        configure(self.project, species={"Gmelina arborea": entry})

    def edit_campaigns(self, change, project=None):
        """`change` is given each row of plots and trees, and returns it, or None to drop it."""
        for table in ("plots.csv", "trees.csv"):
            edit_rows((project or self.project) / table, lambda rows: list(filter(None, map(change, rows))))

    def files(self):
        """Every byte of the warehouse."""
        return {path: path.read_bytes() for path in self.warehouse.folder.rglob("*") if path.is_file()}
