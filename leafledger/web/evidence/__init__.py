"""Pages for auditors: the log, packs and bill checks."""
