"""The monitoring report and the portfolio page, as HTML and PDF."""
