"""A grid to a layout: what each column means."""
