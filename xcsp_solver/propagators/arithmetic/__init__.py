"""Non-linear arithmetic."""
