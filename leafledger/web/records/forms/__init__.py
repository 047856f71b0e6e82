"""The forms that change the record. Each gives a plan, which the page previews and saves."""
