"""Tasks and boxes that share time, space or a resource."""
