"""Sources, file readers, input tables and project.yaml."""
