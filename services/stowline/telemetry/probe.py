"""/healthz, /readyz and /metrics for a process that runs without the board."""

from __future__ import annotations

import json
import socket
import threading
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer
from typing import Any
from urllib.parse import urlsplit

from stowline.domain.base import InputError
from stowline.telemetry import metrics
from stowline.telemetry.health import Health


class ProbeServer(ThreadingTCPServer):
    allow_reuse_address = True
    daemon_threads = True

    def __init__(self, health: Health, host: str, port: int) -> None:
        self.health = health
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        super().__init__((host, port), _Handler)

    @property
    def port(self) -> int:
        return int(self.server_address[1])

    def close(self) -> None:
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    server: ProbeServer
    timeout = 10

    def do_GET(self) -> None:
        path = urlsplit(self.path).path
        if path == "/metrics":
            self._answer(200, metrics.render(), metrics.CONTENT_TYPE)
        elif path == "/healthz":
            self._json(200, {"alive": True})
        elif path != "/readyz":
            self._json(404, {"detail": "this process runs no board; it serves /healthz, /readyz and /metrics"})
        else:
            self._json(*self.server.health.readiness())

    def _json(self, status: int, body: dict[str, Any]) -> None:
        self._answer(status, json.dumps(body).encode(), "application/json")

    def _answer(self, status: int, body: bytes, content_type: str) -> None:
        self.send_response(status)
        self.send_header("Content-Type", content_type)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        """Probes come every few seconds and would drown the log."""


def serve_probes(health: Health, host: str, port: int) -> ProbeServer:
    try:
        server = ProbeServer(health, host, port)
    except (OSError, OverflowError) as error:
        raise InputError(f"cannot listen on {host}:{port}: {error}; choose another with --port") from error
    threading.Thread(target=server.serve_forever, args=(0.1,), name="probes", daemon=True).start()
    return server
