"""The business of an auction office: one package for each subject, in layers.

A package imports only those below it. `handlers` names the code for each input, and
docs/developer/architecture.md says where a rule belongs.
"""
