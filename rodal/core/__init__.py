"""What every layer shares: column definitions, tables, rules, findings, errors and the two languages."""
