"""A made-up utility, generated from a seed."""
