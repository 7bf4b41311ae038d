"""Channels move bytes and say where they came from. They know nothing of the content."""
