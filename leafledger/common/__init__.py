"""What several doors share: downloads, forms, wording and previews."""
