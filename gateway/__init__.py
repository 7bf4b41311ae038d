"""Tieline: a gateway and auction office for cross-border electricity capacity.

The command line and the documents are the public interface; every Python name here is private.
"""
