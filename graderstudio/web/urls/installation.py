"""The home page, health, and what admins set up."""

from graderstudio.web.routing import ADMIN, ANYONE, VIEWER, action, form, page
from graderstudio.web.views import code_settings, connections, health, home, prices

routes = [
    page("healthz", health.healthz, ANYONE, "healthz"),
    page("", home.home, VIEWER, "home"),
    form("settings/prices/", prices.edit, ADMIN, "prices"),
    form("settings/sandbox/", code_settings.sandbox, ADMIN, "sandbox"),
    page("settings/connections/", connections.index, VIEWER, "connections"),
    form("settings/connections/new/", connections.edit, ADMIN, "connection-new"),
    action("settings/connections/test/", connections.test, ADMIN, "connection-test"),
    action("settings/cache/empty/", connections.empty_cache, ADMIN, "cache-empty"),
    form("settings/connections/<int:pk>/", connections.edit, ADMIN, "connection"),
    action("settings/connections/<int:pk>/delete/", connections.delete, ADMIN, "connection-delete"),
]
