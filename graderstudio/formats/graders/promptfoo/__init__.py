"""promptfoo's configs. No `file://` is read, no code is run and no provider is called."""

from graderstudio.formats.graders.promptfoo.configs import (
    is_config,
    read_config,
    read_shared_assertions,
)

__all__ = ["is_config", "read_config", "read_shared_assertions"]
