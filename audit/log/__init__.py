"""The signed log: a Merkle tree over the record, which grows when a checkpoint is asked for."""

from audit.log.signing import checkpoint_for, public_key

__all__ = ["checkpoint_for", "public_key"]
