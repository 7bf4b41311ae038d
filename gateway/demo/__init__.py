"""`gateway demo`: made-up parties use a real office on a simulated clock."""
