"""An HTTP server for the tests of min's client.

It prints its port, and serves until stdin closes. With a certificate and a key it speaks TLS.
"""

import contextlib
import json
import ssl
import sys
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

# Responses that are written as they stand, after which the connection closes.
RAW = {
    "/chunked": b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n1\r\nc\r\n0\r\n\r\n",
    "/until-close": b"HTTP/1.0 200 OK\r\nX-Twice: 1\r\nx-twice: 2, 3\r\n\r\n\xff\x00z",
    "/short": b"HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nhalf",
    "/short-chunked": b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n4\r\nhalf\r\n",
    "/early-hints": b"HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\nHTTP/1.1 200 OK\r\n\r\nabc",
    "/not-modified": b"HTTP/1.1 304 Not Modified\r\nContent-Length: 9\r\n\r\n",
    "/no-location": b"HTTP/1.1 302 Found\r\nContent-Length: 0\r\n\r\n",
}


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def answer(self, status: int, body: bytes, location: str = "") -> None:
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.send_header("X-Method", self.command)
        if location:
            self.send_header("Location", location)
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(body)

    def stream(self, head: bytes, pieces: int, piece: bytes, pause: float) -> None:
        with contextlib.suppress(ConnectionError):
            self.wfile.write(b"HTTP/1.1 200 OK\r\n" + head + b"\r\n")
            for _ in range(pieces):
                time.sleep(pause)
                self.wfile.write(piece)

    def serve(self) -> None:
        self.close_connection = True
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        path, _, query = self.path.partition("?")
        match path.split("/")[1:]:
            case _ if path in RAW:
                self.wfile.write(RAW[path])
            case ["until-close-notify"] if isinstance(self.connection, ssl.SSLSocket):
                self.stream(b"", 1, b"abc", 0)
                with contextlib.suppress(OSError):
                    self.connection.unwrap()
            case ["status", status]:
                self.answer(int(status), b"said", unquote(query))
            case ["hops", count] if count != "0":
                self.answer(302, count.encode(), str(int(count) - 1))
            case ["headers", count]:
                self.stream(b"Name: value\r\n" * int(count), 0, b"", 0)
            case ["huge"]:
                self.stream(b"", 200, bytes(1 << 20), 0)
            case ["slow"]:
                self.stream(b"Content-Length: 4000\r\n", 4, bytes(1000), 0.15)
            case _:
                headers = {
                    name.lower(): "|".join(self.headers.get_all(name, [])) for name in self.headers
                }
                seen = {"line": f"{self.command} {self.path}", "body": body.decode()}
                self.answer(200, json.dumps({**seen, "headers": headers}).encode())

    do_GET = do_HEAD = do_POST = do_PUT = do_DELETE = do_OPTIONS = do_TRACE = serve

    def log_message(self, format: str, *args: object) -> None:
        """Keeps the output of the tests clean."""


def main() -> None:
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    if len(sys.argv) == 3:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(sys.argv[1], sys.argv[2])
        server.socket = context.wrap_socket(server.socket, server_side=True)
    print(server.server_port, flush=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    sys.stdin.read()


main()
