"""Readers and writers of profiles, curves and results. They trace no rays and run no models."""
