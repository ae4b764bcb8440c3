"""Stand-ins on loopback for a Nominatim server and for GeoNames' downloads."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit


@contextmanager
def serving(answer, tls=None):
    """`answer` turns a path into a status and bytes. The server notes each request's time and path in `asked`."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append((time.monotonic(), self.path))
            status, body = server.answer(self.path)
            self.send_response(status)
            self.send_header("Access-Control-Allow-Origin", "*")
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.answer, server.asked, server.host = answer, [], f"127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def query_of(path):
    return parse_qs(urlsplit(path).query)["q"][0]


def nominatim(path):
    """Knows one house and one street in Dresden, the town itself, and a street of the same name as one far away."""
    known = {
        "Altmarkt 1,": (51.0495, 13.7381, 30),
        "Altmarkt": (51.0497, 13.7378, 26),
        "Feldweg": (51.05, 13.74, 16),
        "Ringstraße": (48.2, 11.5, 26),
    }
    found = next((hit for start, hit in known.items() if query_of(path).startswith(start)), None)
    hits = [dict(zip(("lat", "lon", "place_rank"), found, strict=True), display_name="x")] if found else []
    return 200, json.dumps(hits).encode()
