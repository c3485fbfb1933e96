"""The ledger as it is stored: its hash-chained transactions, and the holdings that they add up to."""
