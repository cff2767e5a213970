"""The database that the services share: SQLite or PostgreSQL, through SQLAlchemy."""
