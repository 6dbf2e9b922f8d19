"""The searches, and the schedule among them."""
