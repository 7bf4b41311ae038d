"""What several commands share: options, parsing, the way to the office, and output."""
