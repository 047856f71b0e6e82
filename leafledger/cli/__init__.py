"""The `leafledger` command and what its subcommands share."""
