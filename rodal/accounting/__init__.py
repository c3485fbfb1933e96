"""What methodologies share, in the order in which data passes: inventory, then emissions, then credits."""
