"""Planning the next campaign: how many plots, where they lie, and the crew's files."""
