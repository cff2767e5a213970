"""What SCIP decides for every plan: the master problem, the bound on revenue, and which unit takes which mark."""
