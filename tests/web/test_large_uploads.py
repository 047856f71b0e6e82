import pytest
import requests


@pytest.mark.slow
def test_a_large_upload_loads_and_the_next_server_clears_what_a_killed_one_left(installation):
    site, client = installation, requests.Session()
    site.add_user("ann", "analyst")
    client.trust_env = False
    client.headers["Authorization"] = f"Bearer {site('token', 'add', 'ann').stdout.strip()}"
    # Django keeps a request of up to 2.5 MB in memory.
    holidays = b"holiday\n2025-07-04\n" + (b" " * 99 + b"\n") * 30_000
    with site.serving() as address:
        [folder] = site.home.glob(".*.tmp")
        untouched = folder.stat().st_mtime_ns
        answer = client.post(f"{address}/api/v1/uploads/", files={"file": ("a.csv", holidays)})
        assert answer.ok, answer.text
        assert folder.stat().st_mtime_ns > untouched
        (left := folder / "half.upload").touch()
        with site.serving():
            assert left.exists()
    with site.serving():
        assert not left.exists()
