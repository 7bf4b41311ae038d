"""Workflows that span several subjects. Each file reads as a list of steps."""
