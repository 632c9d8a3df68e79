"""The error that a wrong request for a file raises."""


class ExportError(ValueError):
    """An export that cannot be done as it was asked for. Nothing has been written."""
