"""Auctions, from the calendar to the published result."""
