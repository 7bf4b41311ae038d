"""What happens when a form of the desk is sent: its review, its approval, and its one effect."""
