"""Tables as people save them, read without Django. `table.read_table` is the way in."""
