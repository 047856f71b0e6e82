"""Seeded measurements of Leafledger beside its peers: `python -m benchmarks --help`."""
