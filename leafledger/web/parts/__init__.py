"""What pages are built from: access, lists, charts and exports."""
