"""The ledger's operations: issue, retire, adjust, recalculate and verify, over the warehouse's journal."""
