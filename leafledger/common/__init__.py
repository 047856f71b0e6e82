"""What several interfaces share: access, downloads, history and wording."""
