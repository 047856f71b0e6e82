from django.urls import include, path

from leafledger.common import access
from leafledger.web.accounts import account, accounts, portfolio, search
from leafledger.web.actions import steps as changes
from leafledger.web.desk import close, controls, corrections, open_work, review, today
from leafledger.web.evidence import bill_checks, log, pack, parallel_run, signed_log, undo
from leafledger.web.handoff import adjustments, bill_files, settlement
from leafledger.web.inputs import input_tables as inputs
from leafledger.web.meters import meter_day, meters, prices
from leafledger.web.results import result_list, result_pages
from leafledger.web.tariffs import leaves, revision_pages, revision_reports
from leafledger.web.uploads import layouts, uploads
from leafledger.web.users import logins, people, provider, tokens
from leafledger.web.whatif import whatif

# Account and meter numbers are any text, so they travel in the query: ?account=, ?meter=.
record_patterns = [
    path("search/", search.search, name="search"),
    path("accounts/", accounts.accounts, name="accounts"),
    path("accounts/customers/", accounts.customers, name="customers"),
    path("accounts/new/", changes.new_account, name="new_account"),
    path("accounts/view/", account.account, name="account"),
    path("accounts/do/<slug:name>/", changes.action, name="action"),
    path("meters/", meters.meters, name="meters"),
    path("meters/flags/", meters.meter_flags, name="flags"),
    path("meters/view/", meters.meter, name="meter"),
    path("meters/day/", meter_day.meter_day, name="meter_day"),
    path("meters/estimate/", changes.estimate, name="estimate"),
    path("meters/edit-reading/", changes.edit_reading, name="edit_reading"),
    path("allocations/", portfolio.portfolio, name="portfolio"),
    path("settlement/", settlement.settlement, name="settlement"),
    path("what-if/", whatif.whatif, name="whatif"),
    path("upload/", uploads.upload, name="upload"),
    path("upload/layout/<slug:token>/", uploads.set_layout, name="set_layout"),
    path("upload/layouts/", layouts.layouts, name="layouts"),
    path("upload/layouts/view/", layouts.layout, name="layout"),
    path("upload/imports/", uploads.imports, name="imports"),
    path("upload/templates/<slug:slug>/", uploads.template, name="template"),
    path("upload/preview/<slug:token>/", uploads.preview, name="preview"),
    path("inputs/", inputs.tables, name="tables"),
    path("inputs/prices/", prices.prices, name="prices"),
    path("inputs/<slug:slug>/", inputs.table, name="table"),
    path("inputs/<slug:slug>/history/", inputs.table_history, name="table_history"),
    path("inputs/<slug:slug>/add/", inputs.add_row, name="add_row"),
    path("inputs/<slug:slug>/row/", inputs.row, name="row"),
    path("inputs/<slug:slug>/edit/", inputs.edit_row, name="edit_row"),
    path("inputs/<slug:slug>/withdraw/", inputs.withdraw_row, name="withdraw_row"),
]
urlpatterns = [
    path("", today.home, name="home"),
    path("today/", today.today, name="today"),
    path("today/work/", today.start_day, name="start_day"),
    path("today/work/<int:number>/", today.day_progress, name="day_progress"),
    path("today/reports/", today.days, name="days"),
    path("close/", close.home, name="close"),
    path("close/runs/", close.start_run, name="start_run"),
    path("close/runs/<int:number>/", close.run_progress, name="run_progress"),
    path("close/lists/<slug:kind>/", open_work.work_list, name="close_list"),
    path("review/", review.review_queue, name="queue"),
    path("review/corrections/", corrections.waiting, name="corrections"),
    path("review/corrections/<int:number>/", corrections.correction, name="correction"),
    path("holds/", controls.hold_page, name="holds"),
    path("policies/", controls.policy_page, name="policies"),
    path("results/", result_list.results, name="results"),
    path("results/<int:number>/", result_pages.result, name="result"),
    path("results/<int:number>/inputs/", result_pages.inputs, name="result_inputs"),
    path("results/<int:number>/versions/", result_pages.versions, name="result_versions"),
    path("results/<int:number>/statement/", result_pages.statement, name="statement"),
    path("results/<int:number>/charts/<int:place>/", result_pages.chart, name="result_chart"),
    path("results/<int:number>/workbook/", result_pages.workbook, name="workbook"),
    path("results/<int:number>/review/", review.decide, name="decide"),
    path("adjustments/", adjustments.report, name="adjustments"),
    path("leaves/", leaves.leaves, name="leaves"),
    path("leaves/revision/", revision_pages.edit, name="revision"),
    path("leaves/revision/<slug:name>/", revision_pages.step, name="revision_step"),
    path("leaves/compare/", revision_reports.compare, name="compare_revisions"),
    path("leaves/totals/", revision_reports.totals, name="revision_totals"),
    path("leaves/<path:name>/", leaves.leaf, name="leaf"),
    path("parallel-run/", parallel_run.comparison, name="parallel_run"),
    path("parallel-run/causes/", parallel_run.note, name="note_cause"),
    path("parallel-run/sign-offs/", parallel_run.sign, name="sign_parallel_run"),
    path(
        "parallel-run/sign-offs/<int:number>/workbook/",
        parallel_run.workbook,
        name="parallel_run_workbook",
    ),
    path("bill-checks/", bill_checks.checks, name="bill_checks"),
    path("bill-checks/<int:number>/", bill_checks.check, name="bill_check"),
    path("bill-files/", bill_files.batches, name="bill_files"),
    path("bill-files/<int:number>/", bill_files.batch, name="bill_file"),
    path("bill-files/<int:number>/download/", bill_files.download, name="bill_file_download"),
    path("pack/", pack.pack, name="pack"),
    path("results/<int:number>/proof/", signed_log.proof, name="proof"),
    path("signed-log/", signed_log.signed_log, name="signed_log"),
    path("signed-log/checkpoints/<int:seq>/", signed_log.checkpoint, name="checkpoint"),
    path("signed-log/consistency/", signed_log.consistency, name="consistency"),
    path("log/", log.log, name="log"),
    path("log/<int:seq>/", log.event, name="event"),
    path("log/<int:seq>/undo/", undo.take_back, name="take_back"),
    path("log/files/<slug:sha256>/", log.kept_file, name="kept_file"),
    path("log/versions/<int:number>/attach/", log.attach, name="attach"),
    path("login/", logins.login, name="login"),
    path("login/provider/", provider.begin, name="provider"),
    path("login/provider/return/", provider.finish, name="provider_return"),
    path("logout/", access.logout, name="logout"),
    path("password/", people.password, name="password"),
    path("users/", people.user_list, name="users"),
    path("users/<int:number>/", people.user, name="user"),
    path("users/single-person/", people.single_person, name="single_person"),
    path("tokens/", tokens.tokens, name="tokens"),
    path("tokens/revoke/", tokens.revoke, name="revoke_token"),
    path("", include((record_patterns, "records"))),
]
