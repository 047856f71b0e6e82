"""The entry point. It imports Django only for a subcommand, so that help is immediate."""

import atexit
import gc
import os
import signal
import sys
from difflib import get_close_matches
from io import TextIOWrapper

COMMANDS = {
    "demo": "load a made-up utility, compute it, print logins and serve it",
    "serve": "serve the workbench, the admin and the API",
    "worker": "compute runs from the broker's queue",
    "beat": "ask the broker's workers for the daily run at a set time",
    "calc": "explain one meter file under one rule, with no set-up",
    "import": "load files, folders or zips: all of them or none",
    "ingest": "import each file of a folder by itself, and quarantine the bad ones",
    "fetch-prices": "get missing day-ahead prices from NYISO",
    "inspect": "say what a file holds, and store nothing",
    "action": "make a named change, such as moving a read date or granting an allocation",
    "undo": "undo an import or another change",
    "validate": "flag gaps, spikes, runs of zeros and totals that disagree",
    "estimate": "fill a meter's gaps with estimates",
    "run": "compute what is new or out of date",
    "daily": "do the daily run, from the inbox to approvals and the digest",
    "todo": "list what needs a person",
    "results": "list results",
    "series": "list the interval series of many results",
    "period": "show an account's period under all its rules, and what its charges come to",
    "lines": "list every rule's lines, with their labels, roles and codes",
    "explain": "show a result's steps, or write its evidence workbook",
    "variance": "say why a period differs from the one before, or from last year's",
    "whatif": "show what importing files would change",
    "revision": "list a leaf's revisions, or save, put in force, cancel or withdraw one",
    "compare": "show what two revisions do to the same periods",
    "totals": "total results' lines by revision",
    "check": "compare figures that another system issued with ours",
    "review": "approve or reject results, or waive rebills",
    "corrections": "list the rebills that wait, by the correction that caused them",
    "hold": "hold an account's approvals and unsent figures, or lift the hold",
    "adjustments": "list approved rebills",
    "letter": "write the customer's letter on approved rebills, as a PDF",
    "letters": "list the letters that were issued",
    "letterhead": "show or set the utility's name and address for letters",
    "export": "issue the next bill file, or write an earlier one again",
    "settlement": "show or issue a month's NYPA report",
    "balance": "list what NYPA did not supply in a month, by supplier",
    "capacity": "list or establish a year's capacity responsibilities, or write their notices",
    "statement": "write a month's Statement of Market Price Charges, as a PDF",
    "recoveries": "reconcile each group's market price cost with its recovery and MPA",
    "portfolio": "list NYPA allocations, and how much of each is used",
    "savings": "estimate what each allocation cost, avoided and saved",
    "proof": "write all that is needed to check one figure elsewhere",
    "pack": "write an auditor's pack of evidence workbooks",
    "log": "search the audit trail",
    "verify": "check the audit chain and replay results, or check a proof or a pack",
    "key": "print the public key of the signed log, or change it",
    "checkpoint": "print the log's signed head, or a proof that it extends an earlier one",
    "user": "add or change a user",
    "token": "add, list or revoke API tokens",
    "single-person": "allow or forbid approving one's own work",
    "packages": "list other authors' packages of leaves, and why any is not loaded",
    "backup": "write the whole site to one archive",
    "restore": "fill an empty site from an archive",
    "resume": "after a restore, give the files that went out since, and hand over again",
}
# Django has a `check` of its own.
_MANAGE_NAMES = {
    "check": "check_bills",
    "fetch-prices": "fetch_prices",
    "single-person": "single_person",
}

# Commands that handle signals by themselves.
_SERVERS = ("demo", "serve", "worker", "beat", "runserver")


class Stopped(KeyboardInterrupt):
    def __init__(self, number: int) -> None:
        self.signal = number


def public_name(manage_name: str) -> str:
    return next(
        (name for name, candidate in _MANAGE_NAMES.items() if candidate == manage_name), manage_name
    )


def usage() -> str:
    commands = "\n".join(f"  {name:<14} {summary}" for name, summary in COMMANDS.items())
    return (
        "usage: leafledger COMMAND [options]\n\n"
        "Billing quantities and charges for five New York tariff leaves, with their proof.\n\n"
        f"{commands}\n\n"
        "`leafledger COMMAND --help` lists a command's options. Data lives in LEAFLEDGER_HOME."
    )


def main() -> None:
    name, *arguments = sys.argv[1:] or [""]
    if name in ("-h", "--help", "help"):
        print(usage())
    elif name == "--version":
        from importlib.metadata import version

        print(version("leafledger"))
    elif name in COMMANDS:
        manage(["leafledger", _MANAGE_NAMES.get(name, name), *arguments])
    else:
        close = "".join(f" Did you mean {match}?" for match in get_close_matches(name, COMMANDS, 1))
        print(f"There is no command {name}.{close}" if name else usage(), file=sys.stderr)
        sys.exit(2)


def collect_garbage_seldom() -> None:
    """Start-up and runs make millions of small objects and few cycles."""
    gc.set_threshold(100_000)


def _tidy_up_when_stopped() -> None:
    """As after Ctrl-C, so that a command removes its temporary files."""
    process = os.getpid()

    def stop(number: int, frame: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        if os.getpid() != process:
            signal.raise_signal(number)
        raise Stopped(number)

    for number in (signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)):
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, stop)


def manage(argv: list[str]) -> None:
    # Data is UTF-8 whatever the locale, and no message may fail for want of a character.
    if isinstance(sys.stdout, TextIOWrapper) and isinstance(sys.stderr, TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
        sys.stderr.reconfigure(errors="backslashreplace")
    collect_garbage_seldom()
    if argv[1:] and argv[1] not in _SERVERS:
        _tidy_up_when_stopped()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "leafledger.settings")
    # Nothing here multiplies matrices, and NumPy's threads for that are slow to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if argv[1:2] == ["demo"] and not os.environ.get("LEAFLEDGER_HOME"):
        from leafledger.home import default_home

        # Made-up data stays out of the folder that real data will go to.
        os.environ["LEAFLEDGER_HOME"] = str(default_home() / "demo")
    from django.core.management import execute_from_command_line

    # Spares a last search for cycles among all that was imported.
    atexit.register(gc.freeze)
    execute_from_command_line(argv)
