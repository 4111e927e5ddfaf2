"""E-mails that carry a link.

The link starts with the configured address. A request's Host header is the sender's to choose, and
a link built from it could hand its secret to them.
"""

import logging
from concurrent.futures import ThreadPoolExecutor

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string

from graderstudio.accounts.models import User

logger = logging.getLogger(__name__)
background = ThreadPoolExecutor(max_workers=1, thread_name_prefix="mail")


def can_send_links() -> bool:
    return bool(settings.EMAIL_ENABLED and settings.PUBLIC_URL)


def send_invitation(*, to: str, path: str, role: str, invited_by: User) -> bool:
    """Send an invitation, and return whether the mail server took it."""
    context = {"link": settings.PUBLIC_URL + path, "role": role, "invited_by": invited_by}
    text = render_to_string("accounts/invitation_mail.txt", context)
    return _send(to, "You are invited to Grader Studio", text)


def send_reset_link(*, to: str, path: str) -> None:
    """Send the link in the background: a slow answer would show that the address has an account."""
    text = render_to_string("accounts/reset_mail.txt", {"link": settings.PUBLIC_URL + path})
    background.submit(_send, to, "Choose a new password for Grader Studio", text)


def _send(to: str, subject: str, text: str) -> bool:
    try:
        return bool(send_mail(subject, text, None, [to]))
    except (OSError, ValueError) as error:  # smtplib's errors, and an address it can't write.
        logger.warning("An e-mail to %s could not be sent: %s", to, error)
        return False
