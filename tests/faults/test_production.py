import json
from http.client import HTTPConnection

from tests.servers import wait_until


def test_a_site_behind_a_tls_proxy(deploy):
    site = deploy("postgresql", broker=True)
    site.env |= {"LEAFLEDGER_URL": "https://billing.example.com", "LEAFLEDGER_UPLOAD_MB": "1"}
    server, worker = site.serve(), site.start("worker", "--processes", 1)

    def ask(path, **headers):
        connection = HTTPConnection(site.address.removeprefix("http://"))
        connection.request("GET", path, headers={"Host": "billing.example.com", **headers})
        response = connection.getresponse()
        connection.close()
        return response

    assert ask("/healthz").status == 200
    assert ask("/login/").headers["Location"] == "https://billing.example.com/login/"
    secure = {"X-Forwarded-Proto": "https"}
    login = ask("/login/", **secure)
    assert login.status == 200
    assert "Secure" in login.headers["Set-Cookie"]
    assert "max-age=31536000" in login.headers["Strict-Transport-Security"]
    assert ask("/login/", **{"Content-Length": str(2**20 + 1)}).status == 413

    site.request_run(headers=secure | {"X-Request-ID": "from-the-proxy"})

    def logged(process):
        lines = [line for line in process.output.split("\n")[:-1] if "from-the-proxy" in line]
        return list(map(json.loads, lines))

    wait_until(lambda: "compute_batch" in str(logged(worker)), "the worker logs the request's id")
    [line] = logged(server)
    assert (line["path"], line["status"], line["user"]) == ("/api/v1/runs/", 202, "analyst")
    assert site.token not in server.output
