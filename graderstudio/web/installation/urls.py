"""The home page, health, and what admins set up."""

from graderstudio.web.installation import (
    connection_views,
    health_views,
    home_views,
    price_views,
    sandbox_views,
)
from graderstudio.web.routing import ADMIN, ANYONE, VIEWER, action, form, page

routes = [
    page("healthz", health_views.healthz, ANYONE, "healthz"),
    page("", home_views.home, VIEWER, "home"),
    form("settings/prices/", price_views.edit, ADMIN, "prices"),
    form("settings/sandbox/", sandbox_views.sandbox, ADMIN, "sandbox"),
    page("settings/connections/", connection_views.index, VIEWER, "connections"),
    form("settings/connections/new/", connection_views.edit, ADMIN, "connection-new"),
    action("settings/connections/test/", connection_views.test, ADMIN, "connection-test"),
    action("settings/cache/empty/", connection_views.empty_cache, ADMIN, "cache-empty"),
    form("settings/connections/<int:pk>/", connection_views.edit, ADMIN, "connection"),
    action(
        "settings/connections/<int:pk>/delete/", connection_views.delete, ADMIN, "connection-delete"
    ),
]
