"""Schedules: their gates, checks and matching, their confirmations, and the TSOs' netted files."""
