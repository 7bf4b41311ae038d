"""Tieline: a gateway and auction office for cross-border electricity capacity.

The command line, the documents and `gateway.client` are the public interface. Every other Python
name is private.
"""
