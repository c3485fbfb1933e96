"""The papers made from the warehouse: reports, workbooks, explanations and evidence archives."""
