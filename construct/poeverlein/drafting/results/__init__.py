"""From a finished drawing to rays, fans and the record of their construction."""
