"""The desk's forms, a file for each subject. Each form builds the command line's own command."""
