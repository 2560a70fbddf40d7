class BackupError(Exception):
    """The message is for whoever ran the command."""
