"""The steps that methodologies compose."""
