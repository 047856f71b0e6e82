"""The admin, which writes through the same operations as every other door."""

from django.apps import apps

from audit.models import Input, Token, User
from billing.models import Result
from leafledger.admin_site.derived import ReadOnlyAdmin
from leafledger.admin_site.inputs import InputAdmin
from leafledger.admin_site.results import ResultAdmin
from leafledger.admin_site.sites import LedgerAdminSite
from leafledger.admin_site.users import TokenAdmin, UserAdmin

site = LedgerAdminSite()
site.register(User, UserAdmin)
site.register(Token, TokenAdmin)
for model in apps.get_models():
    # Django's admin cannot address a row that has a key of several columns.
    ours = not model.__module__.startswith("django.") and not model._meta.is_composite_pk
    if model is Result:
        # In its turn: the order of registering spells the route of an app's index.
        site.register(model, ResultAdmin)
    elif ours and not site.is_registered(model):
        site.register(model, InputAdmin if issubclass(model, Input) else ReadOnlyAdmin)
