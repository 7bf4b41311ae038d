"""Generates the pages in `docs/reference/` from the code. `make reference` runs it."""
