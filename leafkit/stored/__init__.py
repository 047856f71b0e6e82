"""The bytes in which readings, prices, traces and files are kept."""
