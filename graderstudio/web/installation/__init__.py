"""The home page, the health check, and what admins set up."""
