"""Both protocols byte by byte, for tests of what a well-made client would never send."""

import json
import re
import socket

PATIENCE = 60


class Raw:
    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.file = self.socket.makefile("rb")

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()

    def close(self):
        self.file.close()
        self.socket.close()

    def write(self, data):
        self.socket.sendall(data.encode() if isinstance(data, str) else data)

    def rest(self):
        """All that comes until the daemon closes the connection."""
        try:
            return self.file.read()
        except ConnectionResetError:
            return b""


def request(method, id=1, **params):
    message = {"jsonrpc": "2.0", "method": method, "params": params}
    return message if id is None else {**message, "id": id}


class Json(Raw):
    def send(self, message):
        text = message if isinstance(message, (str, bytes)) else json.dumps(message)
        self.write(text + (b"\n" if isinstance(text, bytes) else "\n"))

    def message(self):
        return json.loads(self.file.readline().decode())

    def reply(self):
        """The next message that is not an event."""
        while "method" in (message := self.message()):
            pass
        return message

    def ask(self, message):
        self.send(message)
        return self.reply()


def frame(data):
    data = data.encode() if isinstance(data, str) else data
    return b"$%s#%02x" % (data, sum(data) % 256)


class Remote(Raw):
    """gdb's remote protocol, with acknowledgements."""

    def send(self, data):
        self.write(frame(data))

    def receive_bytes(self):
        while (byte := self.file.read(1)) != b"$":
            assert byte == b"+", byte
        data = bytearray()
        while (byte := self.file.read(1)) != b"#":
            assert byte, "the stub closed the connection"
            data += byte
        assert int(self.file.read(2), 16) == sum(data) % 256
        self.write("+")
        return re.sub(rb"}(.)", lambda pair: bytes([pair[1][0] ^ 0x20]), data, flags=re.S)

    def receive(self):
        return self.receive_bytes().decode("latin-1")

    def ask(self, data):
        self.send(data)
        return self.receive()

    def document(self, name, annex=""):
        text = ""
        while True:
            piece = self.ask(f"qXfer:{name}:read:{annex}:{len(text):x},100")
            text += piece[1:]
            if piece[0] != "m":
                assert piece[0] == "l", piece
                return text

    def monitor(self, command):
        self.send("qRcmd," + command.encode().hex())
        text = ""
        while (packet := self.receive()) != "OK":
            text += bytes.fromhex(packet[1:]).decode()
        return text
