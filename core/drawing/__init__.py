"""SVG drawings, for pages and for the PDF alike. Nothing here needs Django."""
