"""The doors onto Leafledger: settings, pages, admin, API, commands and the demo."""
