"""An office's folder, its configuration file and its rulebook files."""
