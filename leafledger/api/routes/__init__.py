"""The routes that read results and the trail, and those that run, review and bill."""
