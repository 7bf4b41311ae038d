"""The use cases. Each runs as one step: one transaction and one journal entry."""
