"""The service that turns events into each voyage's state."""
