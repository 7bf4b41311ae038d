"""Bringing the corrections of a shipped rulebook into an office's copy of it.

Three texts are compared: the copy, the shipped file, and the released edition from which the copy
comes. Where the shipped file differs from that edition, the release has made a correction. Where
the copy differs from it, the operator has made an edit.
"""
