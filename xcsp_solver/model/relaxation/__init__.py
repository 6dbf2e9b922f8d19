"""The linear relaxation of an instance: notes that translations take, then columns, then rows."""
