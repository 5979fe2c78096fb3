"""Profile readers, result writers and scans."""
