"""Speed against its targets: `make bench`. docs/performance.md has the method and the figures."""
