"""Serve the live page to this machine's own browser. No request can name a file."""

import json
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer
from typing import Any
from urllib.parse import parse_qsl

from poeverlein.display import Record
from poeverlein.errors import InputError, TracingError
from poeverlein.report.explorer import Explorer

LOOPBACK = "127.0.0.1"
_HEADERS = {
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": "default-src 'none'; script-src 'unsafe-inline'; "
    "style-src 'unsafe-inline'; img-src data:; connect-src 'self'; frame-ancestors 'none'",
}


class Server(ThreadingTCPServer):
    """Listens from the moment that it is made. Port 0 takes a free one.

    It is no `HTTPServer`, which looks its address up by name, and can take seconds over that.
    """

    allow_reuse_address = daemon_threads = True

    def __init__(self, explorer: Explorer, port: int = 0) -> None:
        self.page = explorer.page()
        self.questions = {"/frame": explorer.frame, "/overlay": explorer.overlay}
        try:
            super().__init__((LOOPBACK, port), _Handler)
        except OSError as error:
            raise InputError(
                f"cannot listen on port {port}: {error.strerror}; leave out --port for a free one"
            ) from None
        self.server_port = self.server_address[1]
        self.url = f"http://{LOOPBACK}:{self.server_port}/"

    def is_called(self, host: str) -> bool:
        """A page of another site can reach this address under its own name, but not under ours."""
        name, colon, port = host.lower().partition(":")
        return name in (LOOPBACK, "localhost") and (port if colon else "80") == str(
            self.server_port
        )


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 30

    def handle(self) -> None:
        with suppress(ConnectionError):  # the browser has gone
            super().handle()

    def do_GET(self) -> None:
        status, answer = self._answer()
        if isinstance(answer, str):
            kind, body = "text/html; charset=utf-8", answer.encode()
        else:
            kind, body = "application/json", json.dumps(answer, allow_nan=False).encode()
        self.send_response(status)
        for name, value in (_HEADERS | {"Content-Type": kind, "Content-Length": len(body)}).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def _answer(self) -> tuple[HTTPStatus, str | Record]:
        """The page, a frame, or the cause of a refusal."""
        server, hosts = self.server, self.headers.get_all("Host", [])
        path, _, query = self.path.partition("?")
        if len(hosts) != 1 or not server.is_called(hosts[0]):
            return HTTPStatus.FORBIDDEN, {"error": f"the Host is not this one; open {server.url}"}
        if path == "/":
            return HTTPStatus.OK, server.page
        if path not in server.questions:
            return HTTPStatus.NOT_FOUND, {"error": f"there is no such page; open {server.url}"}
        pairs = parse_qsl(query, keep_blank_values=True)
        try:
            if len(dict(pairs)) < len(pairs):
                raise InputError("a control is given twice; give each once")
            return HTTPStatus.OK, server.questions[path](dict(pairs))
        except InputError as error:
            return HTTPStatus.BAD_REQUEST, {"error": str(error)}
        except TracingError as error:
            return HTTPStatus.UNPROCESSABLE_ENTITY, {"error": str(error)}

    def log_message(self, format: str, *args: Any) -> None:
        """Dragging a slider would fill the terminal."""
