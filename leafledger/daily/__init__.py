"""The day's work: its steps, its report and its schedule."""
