"""What can be asked: one model for each verb, from which its arguments, flags, checks and reference follow."""
