"""The warehouse folder: runs, result tables, publishing, the ledger's journal and migrations."""
