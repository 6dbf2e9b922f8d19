"""Large neighbourhood search (Shaw 1998). It finds better solutions and proves nothing."""
