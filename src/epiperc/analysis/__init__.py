"""One module for each question. Each joins the theory and the simulation into a result."""
