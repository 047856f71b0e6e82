"""What pages are built from: lists, months, charts and exports."""
