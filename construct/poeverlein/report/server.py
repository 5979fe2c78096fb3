"""Serve the live page to this machine's own browser. No request can name a file."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from socketserver import TCPServer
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


class Server(ThreadingHTTPServer):
    """Listens from the moment that it is made. Port 0 takes a free one."""

    def __init__(self, explorer: Explorer, port: int = 0) -> None:
        self.page = explorer.page()
        self.questions: dict[str, Callable[[Mapping[str, str]], Record]] = {
            "/frame": explorer.frame,
            "/overlay": explorer.overlay,
        }
        try:
            super().__init__((LOOPBACK, port), _Handler)
        except OSError as error:
            raise InputError(
                f"cannot listen on port {port}: {error.strerror}; leave out --port for a free one"
            ) from None

    def server_bind(self) -> None:
        """Without looking the address up by name, which can take seconds."""
        TCPServer.server_bind(self)
        self.server_port = self.socket.getsockname()[1]

    @property
    def url(self) -> str:
        """The page's address."""
        return f"http://{LOOPBACK}:{self.server_port}/"

    @property
    def hosts(self) -> set[str]:
        """A page of another site can reach this address under its own name, but not under these."""
        ports = [f":{self.server_port}"] + [""] * (self.server_port == 80)
        return {name + port for name in (LOOPBACK, "localhost") for port in ports}


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 30

    def handle(self) -> None:
        with suppress(ConnectionError):  # the browser has gone
            super().handle()

    def do_GET(self) -> None:
        path, _, query = self.path.partition("?")
        hosts = [host.lower() for host in self.headers.get_all("Host", [])]
        if len(hosts) != 1 or hosts[0] not in self.server.hosts:
            self._refuse(HTTPStatus.FORBIDDEN, f"the Host is not this one; open {self.server.url}")
        elif path == "/":
            self._send(HTTPStatus.OK, "text/html; charset=utf-8", self.server.page)
        elif path in self.server.questions:
            self._answer(self.server.questions[path], query)
        else:
            self._refuse(HTTPStatus.NOT_FOUND, f"there is no such page; open {self.server.url}")

    def _answer(self, question: Callable[[Mapping[str, str]], Record], query: str) -> None:
        pairs = parse_qsl(query, keep_blank_values=True)
        try:
            if len(dict(pairs)) < len(pairs):
                raise InputError("a control is given twice; give each once")
            answer = question(dict(pairs))
        except InputError as error:
            self._refuse(HTTPStatus.BAD_REQUEST, str(error))
        except TracingError as error:
            self._refuse(HTTPStatus.UNPROCESSABLE_ENTITY, str(error))
        else:
            self._send(HTTPStatus.OK, "application/json", json.dumps(answer, allow_nan=False))

    def _refuse(self, status: HTTPStatus, cause: str) -> None:
        self._send(status, "application/json", json.dumps({"error": cause}))

    def _send(self, status: HTTPStatus, kind: str, text: str) -> None:
        body = text.encode()
        self.send_response(status)
        for name, value in (_HEADERS | {"Content-Type": kind, "Content-Length": len(body)}).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        """Dragging a slider would fill the terminal."""
