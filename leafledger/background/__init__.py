"""What goes on beside requests: on Celery's workers, and in the server's own threads.

A message may come twice, late or never. A Celery task keeps the name that it had in earlier
releases, since a queue outlasts an upgrade.
"""
