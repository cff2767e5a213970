"""The service that answers each voyage's state with a plan."""
