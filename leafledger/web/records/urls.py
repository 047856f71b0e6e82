from django.urls import path
from django.views.generic import RedirectView

app_name = "records"

_home = RedirectView.as_view(url="/")

# Account and meter numbers are any text, so they travel in the query: ?account=, ?meter=.
urlpatterns = [
    path("search/", _home, name="search"),
    path("accounts/", _home, name="accounts"),
    path("accounts/new/", _home, name="new_account"),
    path("account/", _home, name="account"),
    path("upload/", _home, name="upload"),
    path("meters/", _home, name="meters"),
    path("meter/", _home, name="meter"),
    path("allocations/", _home, name="portfolio"),
    path("settlement/", _home, name="settlement"),
    path("inputs/", _home, name="tables"),
    path("what-if/", _home, name="whatif"),
]
