"""Turning an operator's sheets into commands, for the command line and the desk alike."""
