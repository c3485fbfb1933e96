"""The verifier's workbook, with live formulas."""
