"""The example portfolio. Its measurements are made up."""
