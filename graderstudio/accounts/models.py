from typing import ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models


class Role(models.TextChoices):
    """What a person may do, from least to most. Each role can do all that earlier ones can."""

    VIEWER = "viewer"
    REVIEWER = "reviewer"
    EDITOR = "editor"
    ADMIN = "admin"


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.people().get(email=(username or "").strip().lower())

    def people(self) -> models.QuerySet["User"]:
        """Everyone but the built-in account for programs."""
        return self.filter(is_program=False)

    def active_admins(self) -> models.QuerySet["User"]:
        return self.filter(role=Role.ADMIN, is_active=True)


class User(AbstractBaseUser):
    email = models.EmailField(unique=True)
    name = models.CharField(max_length=100)
    role = models.CharField(max_length=10, choices=Role)
    is_active = models.BooleanField(default=True)
    is_program = models.BooleanField(default=False)
    times_deactivated = models.PositiveIntegerField(default=0)
    created_at = models.DateTimeField(auto_now_add=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    REQUIRED_FIELDS = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_session_auth_hash(self) -> str:
        """Return Django's hash plus the count of deactivations.

        A session lasts while this is unchanged, so reactivation doesn't bring one back.
        """
        return f"{super().get_session_auth_hash()}:{self.times_deactivated}"

    def has_role(self, role: str) -> bool:
        """Whether the user has this role or a higher one."""
        return Role.values.index(self.role) >= Role.values.index(role)

    @property
    def can_review(self) -> bool:
        return self.has_role(Role.REVIEWER)

    @property
    def can_edit(self) -> bool:
        return self.has_role(Role.EDITOR)

    @property
    def is_admin(self) -> bool:
        return self.has_role(Role.ADMIN)


class Invitation(models.Model):
    """A one-time link that makes an account. The first admin's has no inviter."""

    digest = models.CharField(max_length=64, unique=True)
    role = models.CharField(max_length=10, choices=Role)
    email = models.EmailField(blank=True)
    invited_by = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Invitation as {self.role}"


class ResetLink(models.Model):
    """A one-time link that sets a password. One that a person asked for has no maker."""

    digest = models.CharField(max_length=64, unique=True)
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    # However the password changes, this stops matching and the link is void.
    password_digest = models.CharField(max_length=64)
    made_by = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Reset link for {self.user}"


class Token(models.Model):
    """Lets a program act as its user."""

    digest = models.CharField(max_length=64, unique=True)
    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    ending = models.CharField(max_length=4)
    created_at = models.DateTimeField(auto_now_add=True)
    last_used_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name


class Attempt(models.Model):
    """A recent try at something that is throttled."""

    purpose = models.CharField(max_length=20)
    # A digest, because people sometimes type their password into the e-mail box.
    account = models.CharField(max_length=64)
    origin = models.CharField(max_length=64)
    expires_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return f"{self.purpose} from {self.origin}"
