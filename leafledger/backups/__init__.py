"""The whole site as one archive, which opens on either database and in later releases."""
