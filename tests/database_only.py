"""A pytest plug-in, `-p tests.database_only`, that keeps the tests which use the test database."""


def pytest_collection_modifyitems(config, items):
    def uses_database(item):
        return "django_db_setup" in item.fixturenames or item.get_closest_marker("django_db")

    config.hook.pytest_deselected(items=[item for item in items if not uses_database(item)])
    items[:] = filter(uses_database, items)
