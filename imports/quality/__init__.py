"""Validation, estimation and editing of meter data. docs/meter-data.md gives the methods."""
