"""What leaves the site: the feed, bill files and NYPA settlements."""
