"""Proofs: all that is needed to check a figure elsewhere. See docs/proof-format.md."""

from billing.evidence.proofs.audience import Audience
from billing.evidence.proofs.disclosure import disclose
from billing.evidence.proofs.writing import build_proof, export_proof, proof_name

__all__ = ["Audience", "build_proof", "disclose", "export_proof", "proof_name"]
