from importlib.util import find_spec

from django.urls import include, path

from leafledger.web import log, logins

urlpatterns = [
    path("", log.log, name="home"),
    path("login/", logins.login, name="login"),
    path("logout/", logins.logout, name="logout"),
    path("log/", log.log, name="log"),
    path("log/<int:seq>/", log.event, name="event"),
    path("log/files/<slug:sha256>/", log.kept_file, name="kept_file"),
    path("log/versions/<int:number>/attach/", log.attach, name="attach"),
]
if find_spec("leafledger.web.records") and find_spec("leafledger.web.records.urls"):
    urlpatterns.append(path("", include(("leafledger.web.records.urls", "records"))))
