from leafledger.cli.base import ReplacedCommand


class Command(ReplacedCommand):
    help = "Use `leafledger user password NAME`, which records the change."
