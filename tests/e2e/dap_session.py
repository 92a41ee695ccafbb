"""`draig dap` on pipes, for tests that also hold the daemon, or send what no real client would."""

import json
import select
import subprocess

PATIENCE = 120


def framed(text):
    return f"Content-Length: {len(text.encode())}\r\n\r\n{text}"


class DapSession:
    def __init__(self, program, folder):
        self.process = subprocess.Popen(
            [program, "dap"], cwd=folder, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.sent = 0
        self.received = 0
        self.events = []

    def __enter__(self):
        self.ask("initialize", adapterID="draig", supportsInvalidatedEvent=True)
        return self

    def __exit__(self, *exception):
        with self.process:
            self.process.stdin.close()
            while self.process.stdout.read(65536):
                pass
        assert self.process.returncode == 0

    def _receive(self):
        assert select.select([self.process.stdout], [], [], PATIENCE)[0], self.events
        length = int(self.process.stdout.readline().split()[1])
        self.process.stdout.readline()
        text = b""
        while len(text) < length:
            text += self.process.stdout.read(length - len(text))
        message = json.loads(text)
        self.received += 1
        assert message["seq"] == self.received
        if message["type"] == "event":
            self.events.append(message)
        return message

    def respond_to(self, command, arguments):
        """The whole response, whether or not it is a refusal."""
        self.sent += 1
        request = {"seq": self.sent, "type": "request", "command": command, "arguments": arguments}
        self.process.stdin.write(framed(json.dumps(request)).encode())
        while (message := self._receive())["type"] != "response":
            pass
        assert (message["request_seq"], message["command"]) == (self.sent, command)
        return message

    def ask(self, command, **arguments):
        response = self.respond_to(command, arguments)
        assert response["success"], response
        return response["body"]

    def wait(self, name):
        """The body of the next such event. Those before it are dropped."""
        while True:
            while not self.events:
                self._receive()
            event = self.events.pop(0)
            if event["event"] == name:
                return event.get("body")
