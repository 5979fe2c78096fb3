"""The set-up, its profiles and refractive index, and the results that both methods return."""
