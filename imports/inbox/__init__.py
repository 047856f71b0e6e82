"""Files that land in a folder, and are imported with nobody watching."""
