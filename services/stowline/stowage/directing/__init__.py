"""Answer a report without a search: keep the plan's marks and routes, give units to marks, and offer the next jobs."""
