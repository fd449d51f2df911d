"""What can go wrong with roads."""


class RoadsError(ValueError):
    """Roads that cannot be had or used. The message names the cause and a way on."""


class CancelledError(RoadsError):
    """The planner called off a download, a file or a matrix."""
