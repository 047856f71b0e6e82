"""What another system billed: it is of record until a rebill reverses it."""
