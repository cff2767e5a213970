"""An OAuth 2.0 token endpoint on the loopback address, whose unsigned tokens the tests' broker takes."""

import base64
import json
import ssl
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, unquote_plus

CLIENT, SECRET = "stowline:north", "s3 cret+/é"


def unsigned_token(subject, seconds=3600):
    parts = {"alg": "none"}, {"sub": subject, "iat": time.time() - 120, "exp": time.time() + seconds}
    return "".join(base64.urlsafe_b64encode(json.dumps(part).encode()).decode().rstrip("=") + "." for part in parts)


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        server = self.server
        server.asked.append(dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode())))
        client = base64.b64decode(self.headers["Authorization"].removeprefix("Basic ")).decode().split(":")
        if server.answers:
            status, answer = server.answers.pop(0)
        elif list(map(unquote_plus, client)) == [CLIENT, SECRET]:
            status, answer = (
                200,
                {"access_token": unsigned_token(server.subject, server.life), "expires_in": server.life},
            )
        else:
            status, answer = 401, {"error": "invalid_client"}
        self.send_response(status)
        self.send_header("Content-Length", str(len(body := json.dumps(answer).encode())))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def token_endpoint(subject="terminal", keystore=None):
    """It notes each form in `asked`, and gives any `answers` (a status and a body) before its own."""
    with HTTPServer(("127.0.0.1", 0), _Handler) as server:
        if keystore:
            tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            tls.load_cert_chain(keystore)
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.subject, server.life, server.asked, server.answers = subject, 3600, [], []
        url = f"http{'s' * bool(keystore)}://127.0.0.1:{server.server_port}/token"
        server.variables = {"oauth_token_url": url, "oauth_client_id": CLIENT, "oauth_client_secret": SECRET}
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield server
        finally:
            server.shutdown()
