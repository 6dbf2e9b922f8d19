"""Tables, figures and a web page from the records of campaigns."""
