"""Connects the channels to the office. `runner` does so for one run, and `serve` unattended."""
