"""The parts of the store, on one database."""

from __future__ import annotations

from stowline.store.database import Database
from stowline.store.departures import Departures
from stowline.store.fleet import Fleet
from stowline.store.history import History
from stowline.store.leases import Leases
from stowline.store.mappings import Mappings
from stowline.store.offers import Offers
from stowline.store.plans import Plans
from stowline.store.quotes import QuotedStows
from stowline.store.rejections import Rejections
from stowline.store.ships import Ships


class Store:
    def __init__(self, address: str) -> None:
        self.database = Database(address)
        self.ships = Ships(self.database)
        self.offers = Offers(self.database)
        self.plans = Plans(self.database, self.offers)
        self.quotes = QuotedStows(self.database)
        self.leases = Leases(self.database)
        self.fleet = Fleet(self.database)
        self.mappings = Mappings(self.database)
        self.rejections = Rejections(self.database)
        self.departures = Departures(self.database)
        self.history = History(self.database)
