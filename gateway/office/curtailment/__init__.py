"""Curtailment: the TSOs' orders, the cuts that they cause, and the compensation."""
