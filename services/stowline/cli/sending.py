"""The two ways by which `stowline send` reaches the services."""

from __future__ import annotations

import asyncio
import json
import logging
import re
from typing import Any
from urllib.parse import quote

import httpx

from stowline.domain.base import InputError
from stowline.domain.events import INPUTS, PREFIX
from stowline.domain.reading import parse
from stowline.domain.voyage import Voyage
from stowline.sheets.reader.mapping import Mapping

DEFAULT_URL = "http://127.0.0.1:8000"
TIMEOUT = 120


class Service:
    def __init__(self, url: str, token: str | None) -> None:
        self._base = (url if "://" in url else f"http://{url}").rstrip("/")
        self.url = re.sub(r"//[^/]*@", "//", self._base)
        """Without any password, for messages."""
        if token and not re.fullmatch(r"[!-~]+", token.strip()):
            raise InputError("STOWLINE_TOKEN has a space or a letter outside ASCII. Set it to the token alone.")
        self._headers = {"Authorization": f"Bearer {token.strip()}"} if token else {}

    def voyage(self, id: str) -> Voyage | None:
        data = self._ask("GET", f"voyages/{quote(id, safe='')}")
        return data and parse(Voyage, data, self.url)

    def revisions(self, id: str) -> dict[str, Any]:
        return self._ask("GET", f"voyages/{quote(id, safe='')}/revisions") or {}

    def mapping(self, key: str) -> Mapping | None:
        data = self._ask("GET", f"mappings/{key}")
        return None if data is None else parse(Mapping, data, self.url)

    def save_mapping(self, key: str, mapping: Mapping) -> None:
        self._ask("PUT", f"mappings/{key}", mapping.to_data())

    def post(self, events: list[dict[str, Any]]) -> list[str]:
        """All or nothing. Returns why any of them waits."""
        return [waiting["detail"] for waiting in self._ask("POST", "events", events).get("waiting", [])]

    def _ask(self, method: str, route: str, body: Any = None) -> Any:
        """None if a GET finds nothing."""
        try:
            response = httpx.request(
                method, f"{self._base}/v1/{route}", json=body, headers=self._headers, timeout=TIMEOUT
            )
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise InputError(f"cannot reach {self.url}: {error}. Start `stowline serve`, or correct --url.") from None
        try:
            answer = response.json()
        except ValueError:
            answer = None
        if not isinstance(answer, dict):
            raise InputError(f"{self.url} answered {response.status_code}, and not as Stowline does. Check --url.")
        if response.is_success or (method, response.status_code) == ("GET", 404):
            return answer if response.is_success else None
        remedy = " Set STOWLINE_TOKEN to a write token." * (response.status_code in (401, 403))
        raise InputError(f"{self.url} refused: {answer.get('detail', response.status_code)}{remedy}")


def to_kafka(servers: str, key: str, events: list[dict[str, Any]]) -> None:
    """Returns once the broker has them all."""
    from aiokafka.errors import KafkaError

    from stowline.kafka.faults import raise_if_misconfigured
    from stowline.kafka.producer import Producer
    from stowline.kafka.records import Message, TooLarge
    from stowline.kafka.settings import KafkaSettings
    from stowline.kafka.topics import blaming, create_topics

    logging.getLogger("aiokafka").setLevel(logging.CRITICAL)  # its faults come back as exceptions too
    settings = KafkaSettings.from_env(servers)
    headers = {"content-type": "application/cloudevents+json"}
    topics = [getattr(settings.topics, INPUTS[event["type"].removeprefix(PREFIX)].topic) for event in events]
    messages = [Message(topic, key, json.dumps(e).encode(), headers) for topic, e in zip(topics, events, strict=True)]

    async def send() -> None:
        producer = Producer(settings)
        try:
            refused = await create_topics(settings, set(topics))
            with blaming(refused, topics):
                await producer.send(messages)
        except TooLarge as error:
            raise InputError(f"{error}.") from None
        except (KafkaError, OSError) as error:
            cause = await raise_if_misconfigured(settings, error)
            raise InputError(f"cannot send to Kafka at {servers}: {cause}. It is safe to send again.") from None
        finally:
            await producer.close()

    asyncio.run(send())
