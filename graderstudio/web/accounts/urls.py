"""Signing in, one's own account, and the team."""

from graderstudio.web.accounts import account_views, people_views, session_views
from graderstudio.web.routing import ADMIN, ANYONE, VIEWER, action, form, page

_PERSON = "settings/people/<int:pk>/"

routes = [
    form("join/<secret>/", session_views.join, ANYONE, "join"),
    form("sign-in/", session_views.sign_in, ANYONE, "sign-in"),
    action("sign-out/", session_views.sign_out, ANYONE, "sign-out"),
    form("password/", session_views.forgotten_password, ANYONE, "password-forgotten"),
    form("password/<secret>/", session_views.reset_password, ANYONE, "password-reset"),
    page("settings/account/", account_views.show, VIEWER, "account"),
    action("settings/account/name/", account_views.rename, VIEWER, "account-name"),
    action("settings/account/password/", account_views.change_password, VIEWER, "account-password"),
    action("settings/account/tokens/", account_views.create_token, VIEWER, "token-new"),
    action("settings/account/tokens/<int:pk>/", account_views.revoke_token, VIEWER, "token-revoke"),
    page("settings/people/", people_views.index, ADMIN, "people"),
    form("settings/people/invite/", people_views.invite, ADMIN, "invite"),
    action(
        "settings/invitations/<int:pk>/", people_views.withdraw_invitation, ADMIN, "invite-withdraw"
    ),
    action(
        "settings/tokens/<int:pk>/",
        people_views.revoke_program_token,
        ADMIN,
        "program-token-revoke",
    ),
    form(_PERSON, people_views.detail, ADMIN, "person"),
    action(f"{_PERSON}deactivate/", people_views.deactivate, ADMIN, "person-deactivate"),
    action(f"{_PERSON}reactivate/", people_views.reactivate, ADMIN, "person-reactivate"),
    action(f"{_PERSON}reset-link/", people_views.create_reset_link, ADMIN, "person-reset-link"),
]
