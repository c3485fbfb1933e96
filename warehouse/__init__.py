"""Result tables, publishing, the ledger and migrations."""
