"""`GET /healthz`: 200 while every part of the service works, else 503."""

import threading
from collections.abc import Callable
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class HealthServer:
    """Listens from its creation until `close`."""

    def __init__(self, address: tuple[str, int], healthy: Callable[[], bool]) -> None:
        class Handler(BaseHTTPRequestHandler):
            timeout = 10

            def do_GET(self) -> None:
                status = HTTPStatus.OK if healthy() else HTTPStatus.SERVICE_UNAVAILABLE
                if self.path != "/healthz":
                    status = HTTPStatus.NOT_FOUND
                body = f"{status.phrase}\n".encode()
                self.send_response(status)
                self.send_header("Content-Type", "text/plain")
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, format: str, *args: object) -> None:
                """Probes come every few seconds and would drown the log."""

        self._server = ThreadingHTTPServer(address, Handler)
        self.port = self._server.server_port
        threading.Thread(target=self._server.serve_forever, args=(0.1,), daemon=True).start()

    def close(self) -> None:
        self._server.shutdown()
        self._server.server_close()
