"""The signed log's key and checkpoints, and proofs."""

from typing import Any

from rest_framework.serializers import Serializer

from audit.log import signing
from billing.evidence.proofs import export_proof
from billing.handoff.issued_files import issuing_event
from billing.models import Result
from leafkit.errors import Refused
from leafledger.api import fields
from leafledger.api.endpoints import Call, Endpoint, Reasoned, one, operation
from leafledger.api.fields import Strict
from leafledger.common.downloads import download_stream

_ZIP_TYPE = "application/zip"
_ORIGIN = "billing.example.com/log-5d41402abc4b"
_NOTE = f"{_ORIGIN}\n412\nROOT\n\n— {_ORIGIN} SIGNATURE\n"


class CheckpointQuery(Strict):
    batch = fields.integer("The one that goes with this bill file.", 1, 1, required=False)
    settlement = fields.month("The one that goes with this issued NYPA report.", required=False)
    event = fields.integer("The one that ends with this event.", 1, 1, required=False)


class SignedHead(Serializer):
    checkpoint = fields.text("The signed note, to keep as it is.", _NOTE)
    key = fields.text("The site's public key.", f"{_ORIGIN}+HEX_KEY_ID+BASE64")
    origin = fields.text("The log's name.", _ORIGIN)
    size = fields.integer("How many entries it covers.", 412)
    fork = fields.text("Blank unless the log went on from a backup.", "")


class ConsistencyQuery(Strict):
    earlier = fields.remark("A checkpoint of this site.", _NOTE, required=True)
    later = fields.remark("Another. By default, the latest.", _NOTE)


class Consistency(Serializer):
    proof = fields.text("For `leafledger verify FILE --checkpoint`.", f"old 400\nHASH\n\n{_NOTE}")


class LogCheckpoint(Endpoint):
    @operation("get_checkpoint", SignedHead, query=CheckpointQuery)
    def get(self, call: Call) -> Any:
        """Get the site's public key and a signed head of its log: by default, the latest."""
        if len(call.query) > 1:
            raise Refused("Give one of batch, settlement and event.")
        head, note, signer = signing.sign(issuing_event(**call.query))
        about = {"checkpoint": note, "key": str(signer.public), "fork": signing.fork_notice()}
        return about | head._asdict()


class LogConsistency(Endpoint):
    @operation("get_consistency_proof", Consistency, query=ConsistencyQuery)
    def get(self, call: Call) -> Any:
        """Get a proof that one checkpoint extends another."""
        later = call.query["later"] or signing.checkpoint_for()
        return {"proof": signing.consistency_proof(call.query["earlier"], later)}


class ProofQuery(Reasoned):
    full = fields.flag(
        "Not the customer's copy, but one with staff names, comments and all days.", default=False
    )


class ResultProof(Endpoint):
    @operation("download_proof", query=ProofQuery, files=[_ZIP_TYPE])
    def get(self, call: Call, id: int) -> Any:
        """Download all that is needed to check a result elsewhere."""
        result = one(Result.objects.all(), id)
        name, contents = export_proof(call.actor, result, **call.query)
        return download_stream(name, [contents], _ZIP_TYPE)
