"""Who is acting, and what each role may do. Every interface checks here."""

from dataclasses import dataclass
from enum import StrEnum

from leafkit.errors import Forbidden


class Permission(StrEnum):
    READ = "read"
    EDIT = "edit inputs"
    RUN = "run calculations"
    REVIEW = "review results"
    ISSUE = "issue bill files"
    MANAGE = "manage users and settings"
    HOLD = "hold accounts"
    TRIAGE = "own and annotate items"


ROLES = {
    "viewer": {Permission.READ},
    "analyst": {
        Permission.READ,
        Permission.EDIT,
        Permission.RUN,
        Permission.ISSUE,
        Permission.HOLD,
        Permission.TRIAGE,
    },
    "reviewer": {Permission.READ, Permission.REVIEW, Permission.HOLD, Permission.TRIAGE},
    "admin": set(Permission),
}
# An outsider's role. It has no permission, so every check denies it. Only the portal serves it.
PARTY = "party"
ALL_ROLES = (*ROLES, PARTY)
SYSTEM_NAME = "system"
_GRANTS = ROLES | {SYSTEM_NAME: set(Permission) - {Permission.REVIEW}}


@dataclass(frozen=True)
class Actor:
    name: str
    role: str
    door: str = "command"  # the interface: also page, admin, api or worker
    read_only: bool = False
    token_maker: str = ""  # who made the token that the request came with
    party: str = ""  # whose accounts a party's login sees
    shared_with: tuple[str, ...] = ()  # others who have known its password or token

    @property
    def people(self) -> set[str]:
        """Everyone who could be acting. The system login is no person."""
        return {self.name, self.token_maker, *self.shared_with} - {"", SYSTEM_NAME}

    def may(self, permission: Permission) -> bool:
        if self.read_only and permission is not Permission.READ:
            return False
        return permission in _GRANTS.get(self.role, ())

    def require(self, permission: Permission) -> None:
        if not self.may(permission):
            who = "A read-only token" if self.read_only else f"{self.name} ({self.role})"
            raise Forbidden(f"{who} may not {permission}.")


SYSTEM = Actor(SYSTEM_NAME, SYSTEM_NAME)
