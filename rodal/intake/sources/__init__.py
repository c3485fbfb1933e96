"""Where files come from: folders, URLs and databases."""
