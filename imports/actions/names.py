"""The named actions, with their names in the log. Each has a form and an API route."""

EVENTS = {
    "set-up-account": "account.set_up",
    "change-details": "account.changed",
    "renumber": "account.renumbered",
    "enroll": "account.enrolled",
    "exchange-meter": "meter.exchanged",
    "generate-periods": "periods.generated",
    "move-read-date": "periods.moved",
    "split-period": "periods.split",
    "merge-periods": "periods.merged",
    "grant-allocation": "allocation.granted",
    "change-allocation": "allocation.changed",
    "withdraw-allocation": "allocation.withdrawn",
    "transfer-allocation": "allocation.transferred",
    "offset-group": "offset_group.changed",
}
# Their forms are on the leaf's page, and `revision` is their command.
REVISION_EVENTS = {
    "save-revision": "revision.saved",
    "put-revision-in-force": "revision.put_in_force",
    "cancel-revision": "revision.cancelled",
    "withdraw-revision": "revision.withdrawn",
}
