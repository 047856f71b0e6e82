from django.urls import path

from leafledger.web.accounts import account, accounts, portfolio, search
from leafledger.web.handoff import settlement
from leafledger.web.meters import meter_day, meters, prices
from leafledger.web.records import changes, inputs, whatif
from leafledger.web.uploads import uploads

app_name = "records"

# Account and meter numbers are any text, so they travel in the query: ?account=, ?meter=.
urlpatterns = [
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
