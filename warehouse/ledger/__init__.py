"""The credit ledger: what was issued, retired and cancelled."""
