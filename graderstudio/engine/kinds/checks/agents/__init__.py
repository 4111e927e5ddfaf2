"""The checks of an agent's tool calls and steps."""
