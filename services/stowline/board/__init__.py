"""The service that answers HTTP: the API and the planners' page."""
