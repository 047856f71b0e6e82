"""A `rediss://` broker, against a Redis of the test's own with a certificate from a private authority."""

import subprocess
import sys

import pytest

from tests import servers
from tests.support import Installation

pytestmark = pytest.mark.slow
ASK = "from leafledger.celery import broker_answers; print(broker_answers())"


class TlsRedis(servers.Redis):
    def command(self):
        certificate = (
            "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=made-up "
            "-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem"
        )
        subprocess.run(certificate.split(), cwd=self.folder, check=True, capture_output=True)
        tls = f"--port 0 --tls-port {self.port} --tls-cert-file cert.pem --tls-key-file key.pem"
        return [*super().command(), *tls.split(), "--tls-auth-clients", "no"]


@pytest.fixture(scope="module")
def redis():
    servers.skip_if_missing()
    with TlsRedis() as server:
        yield server


@pytest.mark.parametrize(
    ("host", "options", "fault"),
    [
        ("127.0.0.1", "", "certificate verify failed"),
        ("127.0.0.1", "?ssl_check_hostname=true", "certificate verify failed"),
        ("127.0.0.1", "?ssl_ca_certs={}", ""),
        ("localhost", "?ssl_ca_certs={}", "Hostname mismatch"),
        ("127.0.0.1", "?ssl_cert_reqs=none", ""),
    ],
)
def test_the_certificate_is_checked_unless_the_url_opts_out(redis, tmp_path, host, options, fault):
    url = f"rediss://{host}:{redis.port}/0{options.format(redis.folder / 'cert.pem')}"
    env = Installation(tmp_path, CELERY_BROKER_URL=url).env
    done = subprocess.run([sys.executable, "-c", ASK], env=env, capture_output=True, text=True)
    assert done.stdout.strip() == str(not fault), done.stderr
    assert fault in done.stderr
