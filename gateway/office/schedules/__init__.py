"""Schedules, from their judging to the TSOs' netted files."""
