"""The web port byte by byte: HTTP, WebSocket frames, and the binary messages."""

import json
import struct
from urllib.parse import urlsplit

from sockets import Raw, request

TEXT, BINARY, CLOSE, PING, PONG = 1, 2, 8, 9, 10
KEY = "dGhlIHNhbXBsZSBub25jZQ=="  # the example in RFC 6455
UPGRADE = {
    "Upgrade": "websocket",
    "Connection": "Upgrade",
    "Sec-WebSocket-Key": KEY,
    "Sec-WebSocket-Version": "13",
}


def frame(opcode, payload=b"", is_final=True, length=None, mask=b"\0\0\0\0"):
    """A client's frame. `length` is what it claims, and a `mask` of b"" leaves that out."""
    payload = payload.encode() if isinstance(payload, str) else payload
    length = len(payload) if length is None else length
    masked = 0x80 if mask else 0
    if length < 126:
        size = bytes([masked | length])
    elif length < 1 << 16:
        size = struct.pack(">BH", masked | 126, length)
    else:
        size = struct.pack(">BQ", masked | 127, length)
    if any(mask):
        payload = bytes(byte ^ mask[i % 4] for i, byte in enumerate(payload))
    return bytes([is_final << 7 | opcode]) + size + mask + payload


class Http(Raw):
    """One request. A header that is given as None is left out."""

    def __init__(self, machine, path="/", method="GET", **headers):
        url = urlsplit(machine.call("server.web")["web_url"])
        super().__init__(url.port)
        self.token = url.fragment
        headers = {"Host": url.netloc, **headers}
        lines = [f"{name}: {value}\r\n" for name, value in headers.items() if value is not None]
        self.write(f"{method} {path} HTTP/1.1\r\n{''.join(lines)}\r\n")
        self.status = int(self.file.readline().split()[1])
        self.headers = {}
        while line := self.file.readline().decode().strip():
            self.headers.update([line.split(": ", 1)])


def fetch(machine, path="/", **options):
    """Returns the closed Http, with the response's `body`."""
    with Http(machine, path, **options) as http:
        http.body = b"" if http.status == 101 else http.rest()
    return http


class WebSocket(Http):
    def __init__(self, machine, authenticates=True):
        super().__init__(machine, "/rpc", **UPGRADE)
        assert self.status == 101
        self.binaries = []
        if authenticates:
            self.call("server.auth", token=self.token)

    def read_frame(self):
        first, length = self.file.read(2)
        if length >= 126:
            length = int.from_bytes(self.file.read(2 if length == 126 else 8), "big")
        return first & 15, self.file.read(length)

    def reply(self):
        """The next reply. Binary messages before it go to `binaries`, and events are dropped."""
        while True:
            opcode, payload = self.read_frame()
            assert opcode in (TEXT, BINARY), payload
            if opcode == BINARY:
                self.binaries.append(payload)
            elif "method" not in (message := json.loads(payload.decode())):
                return message

    def ask(self, method, **params):
        self.write(frame(TEXT, json.dumps(request(method, **params))))
        return self.reply()

    def call(self, method, **params):
        reply = self.ask(method, **params)
        assert "result" in reply, reply
        return reply["result"]

    def take_binaries(self):
        """All the binary messages that the daemon has sent since the last call."""
        self.call("server.ping")
        taken, self.binaries = self.binaries, []
        return taken

    def close_status(self):
        """The status code with which the daemon closes the WebSocket."""
        while (message := self.read_frame())[0] != CLOSE:
            pass
        assert self.rest() == b""
        return int.from_bytes(message[1][:2], "big")


class Viewer:
    """Applies picture messages, as docs/web.md describes them."""

    def __init__(self):
        self.rows = {}

    def apply(self, message):
        """Returns how many rows the message held."""
        header = struct.unpack_from(">BBHHHQQ", message)
        kind, flags, width, self.count, self.row_height, self.field, self.cycles = header
        assert kind == 1
        self.stopped, at, changed = bool(flags & 1), 24, 0
        if flags & 2:
            self.colours = [message[at + 3 * i:at + 3 * i + 3] for i in range(256)]
            at += 768
        while at < len(message):
            first, count = struct.unpack_from(">HH", message, at)
            at += 4
            for row in range(first, first + count):
                self.rows[row] = message[at:at + width]
                at += width
            changed += count
        assert at == len(message)
        return changed

    def rgb_rows(self):
        rows = (b"".join(self.colours[pixel] for pixel in self.rows[i]) for i in range(self.count))
        return [row for row in rows for _ in range(self.row_height)]
