"""The admin, which writes through the same operations as every other door."""

from django.contrib.admin import AdminSite

site = AdminSite()
