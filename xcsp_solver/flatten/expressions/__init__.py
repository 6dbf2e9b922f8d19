"""Expression trees: as tables, as linear forms over auxiliary variables, or as atoms."""
