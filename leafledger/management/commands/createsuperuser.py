from leafledger.cli.base import ReplacedCommand


class Command(ReplacedCommand):
    help = "Use `leafledger user add NAME --role admin`, which records the change."
