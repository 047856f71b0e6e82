"""The API for billing systems."""
