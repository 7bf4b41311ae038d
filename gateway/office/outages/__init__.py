"""Outages: the times in which the office did not run, and the gates that fell into them."""
