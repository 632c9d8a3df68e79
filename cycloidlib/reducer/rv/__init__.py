"""The RV reducer, whose cranks carry the discs and stand in for the output pins."""
