"""Day-ahead prices from NYISO: what is missing, and downloading it."""
