"""What every method takes and returns: launches, paths, rays and fans."""
