"""Wires the channels to the office, for one run or unattended."""
