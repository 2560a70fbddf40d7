"""Setting a firm up, and its settings, which reach into the lab and the reports."""
