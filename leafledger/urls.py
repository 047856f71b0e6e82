from django.urls import include, path

from leafledger.admin_site import site

handler500 = "leafledger.middleware.server_error"
urlpatterns = [
    path("admin/", site.urls),
    path("", include("leafledger.portal.urls")),
    path("api/v1/", include("leafledger.api.urls")),
    path("", include("leafledger.web.urls")),
]
