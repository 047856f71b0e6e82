"""Pages of readings and prices."""
