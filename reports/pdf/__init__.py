"""Content in, PDF out. Nothing here touches the database."""
