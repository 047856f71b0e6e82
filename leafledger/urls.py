from django.urls import include, path

from leafledger.admin_site import site

urlpatterns = [
    path("admin/", site.urls),
    path("", include("leafledger.portal.urls")),
    path("api/v1/", include("leafledger.api.urls")),
    path("", include("leafledger.web.urls")),
]
