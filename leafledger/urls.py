from django.urls import include, path

urlpatterns = [
    path("api/v1/", include("leafledger.api.urls")),
    path("", include("leafledger.web.urls")),
]
