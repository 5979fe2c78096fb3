"""The 1948 case and its claims."""
