"""Maxwell's equations in the stratified layer: the witness that owes nothing to rays."""
