"""Pages that look across the other apps: search, and a record's history."""
