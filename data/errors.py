"""The error that users see."""


class InputError(ValueError):
    """Input that Depotwise cannot work with. The message names the cause and the fix."""
