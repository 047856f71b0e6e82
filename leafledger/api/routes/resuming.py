"""The pause after a restore, and its end."""

from typing import Any

from rest_framework.parsers import MultiPartParser
from rest_framework.serializers import Serializer

from audit import breaks
from audit.actors import Permission
from billing.handoff import resuming
from leafledger.api import fields
from leafledger.api.endpoints import Call, Endpoint, Reasoned, operation


class Handover(Serializer):
    paused = fields.flag("Whether nothing new is handed over, as after a restore.")
    awaits_inputs = fields.flag("Whether files of the lost days hold figures not in effect here.")


class Resumed(Handover):
    taken = fields.texts("The files that now count as sent.", "Bill file 2")


class SentFiles(Reasoned):
    file = fields.listing(
        fields.upload(""), "The bill files, NYPA reports and letters that went out.", required=False
    )
    nothing_sent = fields.flag("In the place of files: none went out.", default=False)


def _handover() -> dict[str, Any]:
    return {"paused": bool(breaks.pause()), "awaits_inputs": bool(resuming.periods_behind())}


class Resume(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("get_pause", Handover)
    def get(self, call: Call) -> Any:
        """Say whether the site is paused after a restore."""
        return _handover()

    @operation("resume", Resumed, body=SentFiles, needs=Permission.MANAGE, lengthy=True)
    def post(self, call: Call) -> Any:
        """Give the files that went out since the backup, and let the site hand over again."""
        files = [(upload.name, upload) for upload in call.body.get("file", [])]
        resuming.require_an_answer(files, call.body["nothing_sent"])
        taken = resuming.resume(call.actor, files, reason=call.body["reason"])
        return _handover() | {"taken": taken}


class InputsLoaded(Endpoint):
    @operation("confirm_inputs_loaded", Handover, body=Reasoned, needs=Permission.MANAGE)
    def post(self, call: Call) -> Any:
        """Say that every lost input is back, so that what still differs may go out."""
        resuming.confirm_inputs_loaded(call.actor, reason=call.body["reason"])
        return _handover()
