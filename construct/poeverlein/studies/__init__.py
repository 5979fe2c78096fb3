"""Questions asked of rays."""
