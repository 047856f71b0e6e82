"""A POST that is repeated with its Idempotency-Key is answered again, and not done again."""

import hashlib
import json
import re
from collections.abc import Callable
from contextlib import nullcontext
from datetime import timedelta
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import IntegrityError, transaction
from django.db.models import Q
from django.http import QueryDict
from django.utils import timezone
from rest_framework.request import Request
from rest_framework.response import Response

from leafledger.api.problems import Failure, invalid
from leafledger.models import LONGEST_KEY, KeyedRequest

HEADER = "Idempotency-Key"
REPLAYED = "Idempotent-Replayed"
KEY_PATTERN = f"^[!-~]{{1,{LONGEST_KEY}}}$"
KEPT_FOR = timedelta(days=30)
# A lengthy request with no answer by then was cut off, and its key is free again.
ABANDONED_AFTER = timedelta(hours=1)


def once(request: Request, work: Callable[[], Response], *, lengthy: bool) -> Response:
    """The key is stored in the work's own transaction, so a crash keeps both or neither.

    Lengthy work must not hold the ledger's lock throughout. Its key is claimed beforehand.
    """
    if HEADER not in request.headers:
        return work()
    key = request.headers[HEADER]
    if not re.fullmatch(KEY_PATTERN, key):
        raise invalid(HEADER, f"{HEADER} must be 1 to {LONGEST_KEY} visible ASCII characters")
    now, fingerprint = timezone.now(), _fingerprint(request)
    abandoned = Q(answer_json="", received_at__lt=now - ABANDONED_AFTER, key=key)
    KeyedRequest.objects.filter(received_at__lt=now - KEPT_FOR).delete()
    KeyedRequest.objects.filter(abandoned, user=request.user.pk).delete()
    claim = KeyedRequest(user_id=request.user.pk, key=key, fingerprint=fingerprint, received_at=now)
    with nullcontext() if lengthy else transaction.atomic():
        try:
            # A duplicate waits here until the first has committed.
            with transaction.atomic():
                claim.save()
        except IntegrityError:
            return _replay(claim)
        claimed = KeyedRequest.objects.filter(pk=claim.pk, received_at=now)
        try:
            response = work()
        except Exception:
            if lengthy:
                claimed.delete()
            raise
        headers = {name: response[name] for name in ("Location", "ETag") if name in response}
        claimed.update(answer_json=json.dumps([response.data, response.status_code, headers]))
        return response


def _replay(claim: KeyedRequest) -> Response:
    first = KeyedRequest.objects.filter(user=claim.user_id, key=claim.key).first()
    if first and first.fingerprint != claim.fingerprint:
        raise Failure(422, "key-reused", f"This {HEADER} was used for another request.", HEADER)
    if not (first and first.answer_json):
        cause = f"A request with this {HEADER} is still at work. Try again shortly."
        raise Failure(409, "in-progress", cause, HEADER)
    data, status, headers = json.loads(first.answer_json)
    return Response(data, status, headers=headers | {REPLAYED: "true"})


def _fingerprint(request: Request) -> str:
    """A hash of the parsed request, since its names' order and a form's boundary may vary."""
    body: Any = request.data
    if isinstance(body, QueryDict):
        body = dict(body.lists())
    meant = [request.path, dict(request.query_params.lists()), body]
    return hashlib.sha256(json.dumps(meant, sort_keys=True, default=_file).encode()).hexdigest()


def _file(file: UploadedFile) -> list[str | None]:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return [file.name, digest.hexdigest()]
