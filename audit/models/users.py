from typing import Any, ClassVar, Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models

from audit.actors import ALL_ROLES, PARTY, Actor
from audit.models.chain import HASH_LENGTH


class User(AbstractBaseUser):
    """Never renamed or deleted, since events name their actor."""

    username = models.CharField(
        max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    role = models.CharField(max_length=20, choices=[(role, role) for role in ALL_ROLES])
    is_active = models.BooleanField("active", default=True)
    party = models.CharField(
        max_length=200, blank=True, default="", help_text="Its name in the parties table."
    )
    identity = models.CharField(
        max_length=800,
        blank=True,
        default="",
        help_text="The issuer and subject by which an OpenID Connect provider knows the user.",
    )

    objects: ClassVar[BaseUserManager[Self]] = BaseUserManager()
    USERNAME_FIELD = "username"

    class Meta:
        ordering = ["username"]
        constraints = [
            models.CheckConstraint(
                name="user_role_valid", condition=models.Q(role__in=list(ALL_ROLES))
            ),
            models.UniqueConstraint(
                name="one_user_for_each_identity",
                fields=["identity"],
                condition=~models.Q(identity=""),
            ),
        ]

    @property
    def is_party(self) -> bool:
        return self.role == PARTY

    @property
    def is_staff(self) -> bool:
        """All staff may open the admin. What they may do in it goes by role."""
        return not self.is_party

    def actor(self, door: str, *, read_only: bool = False) -> Actor:
        role = self.role if self.is_active else "disabled"
        return Actor(self.username, role, door, read_only, party=self.party)

    def audited(self) -> dict[str, Any]:
        # Blank ones are left out, so that events from before they existed still match.
        later = {name: value for name in ("party", "identity") if (value := getattr(self, name))}
        return {"role": self.role, "active": self.is_active, **later}

    def has_module_perms(self, app_label: str) -> bool:
        return self.is_active and self.is_staff


class Token(models.Model):
    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    # The start of the token, which names it in lists and events.
    prefix = models.CharField(max_length=16, unique=True)
    sha256 = models.CharField(max_length=HASH_LENGTH, unique=True)
    label = models.CharField(max_length=100, blank=True)
    read_only = models.BooleanField(default=False)
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"token {self.prefix}"

    def audited(self) -> dict[str, Any]:
        return {
            "user": self.user.username,
            "sha256": self.sha256,
            "label": self.label,
            "read_only": self.read_only,
            "expires_at": self.expires_at,
            "revoked_at": self.revoked_at,
        }
