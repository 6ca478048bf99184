"""A loopback web server whose answers a test scripts."""

from collections import Counter
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from typing import NamedTuple


class Reply(NamedTuple):
    body: bytes = b""
    status: int = 200
    missing_bytes: int = 0  # announced but never sent
    stalls: bool = False
    dropped: bool = False  # the connection closes without an answer
    delay: float = 0
    retry_after: str | None = None


class FileServer(ThreadingHTTPServer):
    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.scheme = "https" if tls else "http"
        self.head_reply = None  # if it is not that of a GET
        self.replies = {}
        self.downloads = Counter()
        self.probes = 0
        self.closing = Event()
        Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def offer(self, name, *replies):
        """Answer with each reply in turn, then with the last for ever. Returns the address."""
        self.replies[name] = [r if isinstance(r, Reply) else Reply(r) for r in replies]
        return f"{self.scheme}://127.0.0.1:{self.server_port}/{name}"

    def server_close(self):
        self.closing.set()
        self.shutdown()
        super().server_close()


class Handler(BaseHTTPRequestHandler):
    def announce(self):
        replies = self.server.replies[self.path[1:]]
        reply = replies[min(self.server.downloads[self.path[1:]], len(replies) - 1)]
        self.server.downloads[self.path[1:]] += self.command == "GET"
        self.server.probes += self.command == "HEAD"
        if self.command == "HEAD":
            reply = self.server.head_reply or reply
        if self.server.closing.wait(reply.delay) or reply.dropped:
            return Reply()
        self.send_response(reply.status)
        self.send_header("Content-Length", str(len(reply.body) + reply.missing_bytes))
        if reply.retry_after is not None:
            self.send_header("Retry-After", reply.retry_after)
        self.end_headers()
        return reply

    def do_HEAD(self):
        self.announce()

    def do_GET(self):
        reply = self.announce()
        self.wfile.write(reply.body)
        if reply.stalls:
            self.server.closing.wait()

    def do_CONNECT(self):
        """As a proxy, it wants a password."""
        self.send_error(407)

    def log_message(self, *arguments):
        pass
