"""The register of parties: their details and logins, and who nominates for whom."""
