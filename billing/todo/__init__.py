"""The one list of what needs a person. It is worked out from the record."""
