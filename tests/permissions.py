"""Who may use each route. One that is not written down here fails test_permission_matrix.py."""

from imports.actions.revisions import REVISION_EVENTS
from leafledger.api.schema import document
from leafledger.forms.actions import ACTIONS

ROLES = ("viewer", "analyst", "reviewer", "admin")
ANYONE = {"stranger", *ROLES}
USERS = set(ROLES)
ANALYSTS = {"analyst", "admin"}
REVIEWERS = {"reviewer", "admin"}
ADMINS = {"admin"}
NOBODY = set()


def routes(names, prefix="", **allowed):
    """`names` are paths, in which * stands for a parameter. `allowed` is by method."""
    return {f"{prefix}{name}".replace("./", ""): allowed for name in names.split()}


PAGES = {
    **routes("healthz", get=ANYONE),
    **routes("login/", get=ANYONE, post=ANYONE),
    **routes("logout/", post=ANYONE),
    **routes("signed-log/consistency/", get=ANYONE, post=ANYONE),
    **routes("signed-log/", get=USERS, post=USERS),
    **routes("signed-log/checkpoints/*/ results/*/proof/", get=USERS),
    **routes("parallel-run/ parallel-run/sign-offs/*/workbook/", get=USERS),
    **routes("set-up/ letters/ letters/*/ letters/*/download/", get=USERS),
    **routes("lines/ results/period/", get=USERS),
    **routes("capacity/", get=USERS, post=ANALYSTS | REVIEWERS),
    **routes("capacity/account/ statements/reconciliation/ statements/*/download/", get=USERS),
    **routes("statements/", get=USERS, post=ANALYSTS),
    **routes("statements/edit/", get=ANALYSTS, post=ANALYSTS),
    **routes("letters/write/", get=USERS, post=ANALYSTS),
    **routes("letters/letterhead/", get=ADMINS, post=ADMINS),
    **routes("parallel-run/causes/", post=ANALYSTS | REVIEWERS),
    **routes("parallel-run/sign-offs/", post=REVIEWERS),
    **routes("login/provider/ login/provider/return/", get=ANYONE),
    **routes(
        """./ today/ today/work/*/ today/reports/ close/ close/runs/*/ close/lists/*/
        results/ results/*/ results/*/inputs/ results/*/versions/
        results/*/statement/ results/*/charts/*/ results/*/workbook/ adjustments/ leaves/ leaves/*/
        bill-checks/*/ bill-files/*/ bill-files/*/download/ log/ log/*/ log/files/*/
        search/ accounts/ accounts/customers/ accounts/view/ meters/ meters/flags/ meters/view/
        accounts/customers/view/ offset-groups/ offset-groups/view/ savings/ settlement/balances/
        meters/day/ allocations/ upload/imports/ upload/templates/*/ inputs/
        inputs/prices/ inputs/*/ inputs/*/history/ inputs/*/row/""",
        get=USERS,
    ),
    # These change no input and no result. Tokens and passwords are the user's own.
    **routes("bill-checks/ pack/ what-if/ password/ tokens/", get=USERS, post=USERS),
    # Which tokens a user may revoke is tested with the page. This one names none of theirs.
    **routes("tokens/revoke/", post=ADMINS),
    **routes("leaves/totals/ tasks/ tasks/*/progress/ tasks/*/pack/", get=USERS),
    # Whose task a user may cancel is tested with the tasks.
    **routes("leaves/compare/ tasks/*/", get=USERS, post=USERS),
    **routes("leaves/revision/ leaves/revision/*/", get=ANALYSTS, post=ANALYSTS),
    **routes("upload/layouts/", get=USERS),
    **routes("upload/layouts/view/", get=USERS, post=ANALYSTS),
    **routes("bill-files/ settlement/", get=USERS, post=ANALYSTS),
    **routes("close/runs/ today/work/ log/versions/*/attach/", post=ANALYSTS),
    **routes(
        """accounts/new/ accounts/do/*/ meters/estimate/ meters/edit-reading/ upload/
        upload/preview/*/ upload/layout/*/
        log/*/undo/
        inputs/*/add/ inputs/*/edit/ inputs/*/withdraw/""",
        get=ANALYSTS,
        post=ANALYSTS,
    ),
    **routes("review/ review/corrections/*/", get=USERS, post=REVIEWERS),
    **routes("review/corrections/", get=USERS),
    **routes("todo/", get=USERS),
    **routes("todo/*/accept/", post=REVIEWERS),
    **routes("todo/*/", get=USERS, post=ANALYSTS | REVIEWERS),
    **routes("upload/set-aside/*/", get=USERS, post=ANALYSTS),
    **routes("inputs/prices/fetch/", get=ANALYSTS, post=ANALYSTS),
    **routes("holds/", get=USERS, post=ANALYSTS | REVIEWERS),
    **routes("policies/ resume/", get=USERS, post=ADMINS),
    **routes("results/*/review/", post=REVIEWERS),
    **routes("users/ users/*/", get=ADMINS, post=ADMINS),
    **routes("users/single-person/", post=ADMINS),
}


def models(names, read=USERS, add=NOBODY, change=NOBODY, delete=NOBODY):
    found = {}
    for prefix in (f"admin/{name}/" for name in names.split()):
        found |= routes("./ */history/", prefix, get=read)
        # Django's old address of a record, which only redirects.
        found |= routes("*/", prefix, get=USERS)
        found |= routes("add/", prefix, post=add)
        found |= routes("*/change/", prefix, get=read, post=change)
        found |= routes("*/delete/", prefix, post=delete)
    return found


ADMIN = {
    **routes("./ jsi18n/ r/*/*/ */ password_change/ password_change/done/", "admin/", get=USERS),
    # It only sends to the workbench's login.
    **routes("login/", "admin/", get=ANYONE),
    **routes("logout/", "admin/", post=USERS),
    **routes("autocomplete/", "admin/", get=NOBODY),
    **models(
        """accounts/accountdetail accounts/meterservice accounts/typicalday accounts/enrollment
        accounts/billingperiod accounts/allocation accounts/offsetmembership accounts/capacitytag
        accounts/customerdetail accounts/award accounts/nyparate
        tariffs/revisionparameter tariffs/capacityprice tariffs/peak tariffs/statement
        tariffs/statementgroup tariffs/cleanenergyfiling tariffs/holiday
        tariffs/lineformula tariffs/linecode tariffs/rate tariffs/publishedfactor""",
        add=ANALYSTS,
        change=ANALYSTS,
        delete=ANALYSTS,
    ),
    **models("accounts/readingmonth tariffs/pricemonth", delete=ANALYSTS),
    **models("accounts/cycleread", add=ANALYSTS, change=ANALYSTS, delete=ANALYSTS),
    **models("accounts/partyaccess", add=ADMINS, change=ADMINS, delete=ADMINS),
    **models("accounts/hold"),
    **models("billing/billedfigure", add=ANALYSTS, change=ANALYSTS, delete=ANALYSTS),
    **models("audit/setting audit/policysetting", add=ADMINS, change=ADMINS, delete=ADMINS),
    **models("audit/user", read=ADMINS, add=ADMINS, change=ADMINS),
    **models("audit/token", read=ADMINS, add=ADMINS, change=ADMINS),
    **routes("revisions/ revisions/*/*/", "admin/", get=USERS),
    **models(
        """accounts/customer accounts/account accounts/renumbering audit/filelayout audit/event
        billing/result billing/review billing/billfile billing/issuedsettlement billing/letter"""
    ),
}

TABLES = """revisions/ accounts/ meters/ enrollments/ periods/ allocations/ offsets/ typical-days/
    capacity-prices/ peaks/ tags/ statements/ groups/ clean-energy/ holidays/
    formulas/ codes/ rates/ factors/ billed/ cycles/ customers/ awards/ nypa-rates/"""
V1 = "api/v1/"
API = {
    **routes("parallel-run/ parallel-run/differences/", V1, get=USERS),
    **routes("parallel-run/causes/", V1, get=USERS, post=ANALYSTS | REVIEWERS),
    **routes("parallel-run/sign-offs/", V1, get=USERS, post=REVIEWERS),
    **routes("parallel-run/sign-offs/*/workbook/", V1, get=USERS),
    **routes("./ schema/ docs/", V1, get=ANYONE),
    **routes(
        """feed/ bill-files/next/ bill-files/*/ bill-files/*/file/ settlement/file/ results/ results/*/
        adjustments/
        results/*/versions/ results/*/trace/ results/*/series/ results/*/sources/ results/*/causes/
        results/*/variance/ results/*/workbook/ price-statements/ portfolio/ savings/ balances/ settlement/hourly/
        pack/ runs/*/ daily/*/ outstanding/ readings/flags/
        readings/coverage/ bill-checks/*/ bill-checks/*/figures/ events/ events/*/
        events/changes/ events/*/changes/ events/*/undo/preview/
        input-versions/ input-versions/*/ files/*/ verification/ leaves/ me/
        tokens/""",
        V1,
        get=USERS,
    ),
    **routes("changes/preview/ uploads/preview/ what-if/ what-if/files/", V1, post=USERS),
    **routes("./ */ */comparison/ */pack/ */what-if/ */letters/", f"{V1}tasks/", get=USERS),
    **routes("comparison/ pack/ what-if/ what-if/files/ */cancel/", f"{V1}tasks/", post=USERS),
    **routes("tasks/letters/", V1, post=ANALYSTS),
    **routes("bill-checks/", V1, get=USERS, post=USERS),
    **routes("packages/ leaves/compare/ leaves/totals/", V1, get=USERS),
    **routes("lines/ results/period/ results/series/", V1, get=USERS),
    **routes("layouts/", V1, get=USERS, post=ANALYSTS),
    **routes("layouts/one/", V1, get=USERS, patch=ANALYSTS, delete=ANALYSTS),
    **routes("tokens/*/", V1, delete=USERS),
    **routes(
        f"{TABLES} bill-files/ runs/ daily/ readings/ readings/estimates/ prices/ "
        "settlement/ input-versions/*/attachments/",
        V1,
        get=USERS,
        post=ANALYSTS,
    ),
    **routes(
        TABLES.replace("/", "/row/"), V1, get=USERS, put=ANALYSTS, patch=ANALYSTS, delete=ANALYSTS
    ),
    **routes("changes/ uploads/ readings/edits/ events/*/undo/", V1, post=ANALYSTS),
    **routes(" ".join(f"actions/{name}/" for name in ACTIONS | REVISION_EVENTS), V1, post=ANALYSTS),
    **routes(
        " ".join(f"actions/{name}/preview/" for name in ACTIONS | REVISION_EVENTS), V1, post=USERS
    ),
    **routes("reviews/ corrections/*/review/", V1, post=REVIEWERS),
    **routes("policies/ parties/", V1, get=USERS, post=ADMINS),
    **routes("policies/row/ parties/row/", V1, get=USERS, put=ADMINS, patch=ADMINS, delete=ADMINS),
    **routes(
        "capacity/ recoveries/ issued-statements/draft/ issued-statements/*/file/", V1, get=USERS
    ),
    **routes("capacity/establish/ capacity/keep/", V1, post=REVIEWERS),
    **routes("capacity/notices/", V1, post=ANALYSTS),
    **routes("issued-statements/", V1, get=USERS, post=ANALYSTS),
    **routes("letters/", V1, get=USERS, post=ANALYSTS),
    **routes("letters/draft/ letters/*/ letters/*/file/", V1, get=USERS),
    **routes("letterhead/ resume/", V1, get=USERS, post=ADMINS),
    **routes("resume/inputs-loaded/", V1, post=ADMINS),
    **routes("corrections/", V1, get=USERS),
    **routes("checkpoint/ checkpoint/consistency/ results/*/proof/", V1, get=USERS),
    **routes("todo/ todo/*/rows/", V1, get=USERS),
    **routes("todo/*/owner/ todo/*/notes/", V1, post=ANALYSTS | REVIEWERS),
    **routes("todo/*/accept/", V1, post=REVIEWERS),
    **routes("todo/*/dismiss/ prices/fetch/", V1, post=ANALYSTS),
    **routes("holds/", V1, get=USERS, post=ANALYSTS | REVIEWERS),
    **routes("holds/lift/", V1, post=ANALYSTS | REVIEWERS),
}
# A list's file is for those who may read the list.
API |= {
    f"{path}export/": {"get": allowed["get"]}
    for path, allowed in API.items()
    if f"/{path}export/".replace("*", "{id}") in document()["paths"]
}
# Staff are kept out. tests/portal tries every route as a party.
_PORTAL = """results/*/ results/*/series/ results/*/workbook/ results/*/proof/ rebills/ accounts/
    savings/ letters/ letters/*/ letters/*/checkpoint/"""
PAGES |= routes(f"./ checking/ password/ {_PORTAL}", "portal/", get=NOBODY)
API |= routes("results/*/variance/", f"{V1}portal/", get=NOBODY)
API |= routes(f"results/ results/*/working/ key/ {_PORTAL}", f"{V1}portal/", get=NOBODY)
