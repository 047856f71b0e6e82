from django.urls import path

from leafledger.api import results

urlpatterns = [
    path("results/", results.Results.as_view()),
    path("results/<int:id>/", results.OneResult.as_view()),
    path("results/<int:id>/versions/", results.Versions.as_view()),
    path("price-statements/", results.PriceStatements.as_view()),
]
