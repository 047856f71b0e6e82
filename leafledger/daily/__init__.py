"""The daily run: its steps, its report and its digest."""
