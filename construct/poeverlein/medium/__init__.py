"""What the wave travels in: the set-up, the Earth, profiles, collisions and the index."""
