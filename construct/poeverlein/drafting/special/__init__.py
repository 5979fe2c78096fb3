"""What the paper's Fig. 1 does not show: long X waves, the window, tables, handed-in curves."""
