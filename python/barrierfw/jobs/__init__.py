"""The jobs: one call each, with its result."""
