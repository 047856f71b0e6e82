"""For outside parties. It reads the record only through `billing.parties.Scope`."""
