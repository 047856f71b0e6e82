"""What several doors share: access, downloads, forms, history and wording. It imports no door."""
