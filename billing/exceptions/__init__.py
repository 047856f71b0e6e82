"""Exceptions stop a result that may be wrong until a reviewer accepts them. `status` finds them."""
