"""The workbook's colours and XlsxWriter formats, by a column's role and look."""

from typing import Any

from rodal.reports.workbook.sheet import Look

GREEN, PALE_GREEN, BLUE, GREY, PALE_GREY = "#1F4D36", "#DDEEDF", "#0033CC", "#555555", "#F2F2F2"
TITLE = {"bold": True, "font_size": 14, "font_color": GREEN}
NOTE = {"font_color": GREY, "text_wrap": True, "valign": "top"}
HEADING = {"bold": True, "font_color": "white", "bg_color": GREEN, "text_wrap": True, "valign": "vcenter"}
DIFFERS = {"font_color": "#9C0006", "bg_color": "#FFC7CE"}
ROLES: dict[str, dict[str, Any]] = {
    "label": {},
    "input": {"font_color": BLUE},
    "result": {"bold": True},
    "rodal": {"font_color": GREY, "bg_color": PALE_GREY},
}
LOOKS: dict[Look, dict[str, Any]] = {
    "text": {"align": "left", "indent": 1},
    "long_text": {"align": "left", "indent": 1, "text_wrap": True},
    "date": {"num_format": "yyyy-mm-dd", "align": "right"},
    "whole": {"num_format": "0", "align": "right"},
    "given": {"align": "right"},
    "amount": {"num_format": "#,##0.00", "align": "right"},
    "fine": {"num_format": "#,##0.00000", "align": "right"},
    "difference": {"num_format": "#,##0.000000", "align": "right"},
}
