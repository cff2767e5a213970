"""The Kafka adapter: raw records in, acknowledged messages out. It knows nothing of what they hold."""
