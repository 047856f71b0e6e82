"""A result's working: numbers that remember how they were formed, and the trace of them."""
