"""Holds and regroups large inputs in bounded memory."""
