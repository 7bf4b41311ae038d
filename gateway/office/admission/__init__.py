"""Admission to a border's auctions: applications, suspension, exclusion and deregistration."""
