"""The folder in which a site keeps its database and its secret key."""

import os
import secrets
from pathlib import Path

from platformdirs import user_data_path


def default_home() -> Path:
    return user_data_path("leafledger", appauthor=False)


def home() -> Path:
    return Path(os.environ.get("LEAFLEDGER_HOME") or default_home()).expanduser().absolute()


def site_key() -> str:
    """The site's own secret key, made on first use along with its folder."""
    path = home() / "secret-key"
    if not path.exists():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        draft = path.with_name(f"secret-key.{secrets.token_hex(4)}")
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(50))
        draft.replace(path)
    return path.read_text().strip()
