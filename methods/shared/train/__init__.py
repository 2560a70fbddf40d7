"""What isokinetic trains with a dry gas meter have in common."""
