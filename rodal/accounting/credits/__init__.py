"""From stocks and events to credits: changes, discounts, the account, its settlement and the projection."""
