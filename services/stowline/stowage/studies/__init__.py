"""The paper's section 5, and the generator of its cargo lists."""
