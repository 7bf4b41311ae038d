"""The documents of ENTSO-E's Transparency Platform, and their delivery to data recipients."""
