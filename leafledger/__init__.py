"""The site: its settings, pages, admin, API, commands and the demo."""
