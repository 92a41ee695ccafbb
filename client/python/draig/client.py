"""A JSON-RPC connection to draigd."""

from __future__ import annotations

import contextlib
import json
import os
import selectors
import socket
import time
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar, Union

from .registry import newest_run
from .tokens import first_line, read_token

Address = Union[int, str]
"""A number, or an expression such as "shell+$1A"."""

Result = dict[str, Any]

_Self = TypeVar("_Self", bound="Client")


class Error(Exception):
    """The daemon refused a request. `code` is the JSON-RPC error code."""

    def __init__(self, code: int, message: str) -> None:
        super().__init__(message)
        self.code = code
        self.message = message


class Disconnected(ConnectionError):
    """The daemon has closed the connection."""


class Event(NamedTuple):
    """A notification from the daemon, such as "stopped", "output" or "log"."""

    name: str
    params: Result


class _Deadline:
    """The end of a wait. A wait may look once for input even if it has no time at all."""

    def __init__(self, seconds: float | None) -> None:
        self._end = None if seconds is None else time.monotonic() + seconds
        self._has_passed = False

    def take_time_left(self) -> float | None:
        """Returns how long the next look for input may take, or raises TimeoutError."""
        if self._has_passed:
            raise TimeoutError("the daemon did not answer in time")
        if self._end is None:
            return None
        left = self._end - time.monotonic()
        self._has_passed = left <= 0
        return max(left, 0)


class Pending:
    """A request that has been sent, and whose reply may not have come yet."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._reply: Result | None = None

    @property
    def is_done(self) -> bool:
        """Whether the reply has been read, in the course of some other wait."""
        return self._reply is not None

    def result(self, timeout: float | None = None) -> Result:
        """Waits for the reply. Raises Error if it is a refusal, or TimeoutError."""
        deadline = self._client._deadline(timeout)
        while self._reply is None:
            self._client._receive(deadline)
        if "error" in self._reply:
            raise Error(self._reply["error"]["code"], self._reply["error"]["message"])
        result: Result = self._reply["result"]
        return result


def _encode(value: object) -> str:
    if isinstance(value, (bytes, bytearray, memoryview)):
        return value.hex()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    raise TypeError(f"a {type(value).__name__} cannot be sent to the daemon")


class Client:
    """One connection, for one thread at a time. Events are kept, in order, until taken.

    `timeout` is the default for every wait, in seconds of real time; None waits for ever.
    """

    def __init__(
        self,
        host: str = "127.0.0.1",
        port: int = 6809,
        *,
        token: str | None = None,
        timeout: float | None = None,
    ) -> None:
        self.timeout = timeout
        self._socket = socket.create_connection((host, port), timeout)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket.setblocking(False)
        self._input = bytearray()
        self._searched = 0  # the input has no line end before this offset
        self._output = bytearray()
        self._last_id = 0
        self._pending: dict[int, Pending] = {}
        self._events: deque[Event] = deque()
        if token is not None:
            try:
                self.call("server.auth", token=token)
            except (Error, OSError):
                self._socket.close()
                raise

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Closes the connection. The machine, and the breakpoints that were set, stay."""
        self._socket.close()

    def call(self, method: str, /, **params: Any) -> Result:
        """Calls any method and returns its result, or raises Error.

        Bytes are sent as hex, and paths as text. call("server.describe") lists the methods.
        """
        return self.send(method, **params).result()

    def send(self, method: str, /, **params: Any) -> Pending:
        """Starts a call without waiting for it, so that others can be made meanwhile."""
        self._last_id += 1
        request = {"jsonrpc": "2.0", "id": self._last_id, "method": method, "params": params}
        line = json.dumps(request, default=_encode, allow_nan=False) + "\n"
        pending = self._pending[self._last_id] = Pending(self)
        self._output += line.encode()
        deadline = self._deadline(None)
        while self._write():
            self._exchange(deadline)
        return pending

    def read(self, address: Address, length: int = 1, space: str | None = None) -> bytes:
        """Reads memory, changing nothing. `space` is "cpu", "physical", "system" or "pid:N"."""
        reply = self.call("memory.read", address=address, length=length, space=space)
        return bytes.fromhex(reply["data"])

    def write(self, address: Address, data: bytes, space: str | None = None) -> None:
        """Writes memory, ROM included. `space` is as for read()."""
        self.call("memory.write", address=address, data=data, space=space)

    def evaluate(self, expression: str) -> int:
        """The value of an expression over registers, labels and memory, such as "*(x+2) & $F"."""
        return int(self.call("expr.evaluate", expression=expression)["value"])

    def inspect(self, expression: str, frame: int | None = None, pid: int | None = None) -> Result:
        """Evaluates a C expression, such as "p->name[2]" or "count = 0", in a frame of a backtrace.

        The result has `type`, `text` as gdb would print it, and `value` for a number or a pointer.
        """
        return self.call("expr.evaluate", expression=expression, language="c", frame=frame, pid=pid)

    def variables(self, frame: int = 0, pid: int | None = None) -> dict[str, Result]:
        """The arguments and locals of a C function by name, each as inspect() would give it."""
        rows = self.call("stack.variables", frame=frame, pid=pid)["variables"]
        return {row["name"]: row for row in rows}

    def screen(self) -> str:
        """The text on the guest's screen."""
        return "\n".join(self.call("screen.text")["lines"])

    def resume(self) -> None:
        """Lets the machine run, and forgets earlier stops so that wait_stop() gives the next."""
        self.call("server.ping")
        self._events = deque(event for event in self._events if event.name != "stopped")
        self.call("exec.continue")

    def wait_stop(self, timeout: float | None = None) -> Result:
        """Takes the oldest stop not yet taken, whoever caused it, waiting if there is none.

        A stop has `reason`, `pc` and `cycles`, and may have `pid`, `breakpoint` and `address`.
        """
        return self.wait_event("stopped", timeout=timeout).params

    def wait_event(self, *names: str, timeout: float | None = None) -> Event:
        """Takes the oldest event with one of the names, or with any name if none is given."""
        return self._take_event(lambda event: not names or event.name in names, timeout)

    def events(self, *names: str, timeout: float | None = None) -> Iterator[Event]:
        """Yields events as wait_event() takes them, until the daemon goes or none comes in time."""
        while True:
            try:
                event = self.wait_event(*names, timeout=timeout)
            except (TimeoutError, Disconnected):
                return
            yield event

    def take_events(self, *names: str) -> list[Event]:
        """Takes the events that the daemon has sent so far, without waiting for more."""
        self.call("server.ping")
        taken = [event for event in self._events if not names or event.name in names]
        self._events = deque(event for event in self._events if names and event.name not in names)
        return taken

    def trace(self, run: Result | None = None, **params: Any) -> Iterator[Result]:
        """Streams a trace and yields its records. `params` are those of trace.start.

        With `run`, which holds the parameters of exec.run, it runs the machine and ends with that
        run. Otherwise it ends with the trace, or when the machine stops, whoever started it.

            for record in machine.trace(run={"seconds": 1}, limit=100):
                print(record["pc"], record["text"])
        """
        if params.get("format", "json") != "json":
            raise ValueError("trace() yields records; for another format, call trace.start")
        self.take_events("stopped")
        trace = self.call("trace.start", stream=True, **params)["id"]
        running = None if run is None else self.send("exec.run", **run)

        def is_ours(event: Event) -> bool:
            return event.name.startswith("trace.") and event.params["id"] == trace

        try:
            self.call("server.ping")
            if running and running.is_done:
                running.result()  # raises if the run was refused
            while True:
                event = self._take_event(lambda event: event.name == "stopped" or is_ours(event))
                if event.name == "stopped":
                    self._events.appendleft(event)  # for wait_stop()
                if event.name != "trace.records":
                    return
                yield from event.params["records"]
        finally:
            with contextlib.suppress(Error, OSError):
                if running:
                    self.call("exec.pause")
                self.call("trace.stop", id=trace)
            self._events = deque(event for event in self._events if not is_ours(event))

    def _deadline(self, timeout: float | None) -> _Deadline:
        return _Deadline(self.timeout if timeout is None else timeout)

    def _take_event(self, wanted: Callable[[Event], bool], timeout: float | None = None) -> Event:
        deadline = self._deadline(timeout)
        seen = 0
        while True:
            for index in range(seen, len(self._events)):
                event = self._events[index]
                if wanted(event):
                    del self._events[index]
                    return event
            seen = len(self._events)
            self._receive(deadline)

    def _write(self) -> bool:
        """Sends as much output as the socket will take, and returns whether any is left."""
        try:
            if self._output:
                del self._output[:self._socket.send(self._output)]
        except BlockingIOError:
            pass
        except ConnectionError:
            self._output.clear()
            raise Disconnected("the daemon closed the connection") from None
        return bool(self._output)

    def _exchange(self, deadline: _Deadline) -> None:
        """Waits to read or to write. The daemon stops reading while its replies lie unread."""
        if self._socket.fileno() < 0:
            raise Disconnected("the connection has been closed")
        wanted = selectors.EVENT_READ | (selectors.EVENT_WRITE if self._write() else 0)
        with selectors.DefaultSelector() as selector:
            selector.register(self._socket, wanted)
            selector.select(deadline.take_time_left())
        try:
            data = self._socket.recv(1 << 16)
        except BlockingIOError:
            return
        except ConnectionError:
            data = b""
        if not data:
            raise Disconnected("the daemon closed the connection")
        self._input += data

    def _read_line(self, deadline: _Deadline) -> bytearray:
        while (end := self._input.find(b"\n", self._searched)) < 0:
            self._searched = len(self._input)
            self._exchange(deadline)
        line = self._input[:end]
        del self._input[:end + 1]
        self._searched = 0
        return line

    def _receive(self, deadline: _Deadline) -> None:
        message = json.loads(self._read_line(deadline))
        if "method" in message:
            self._events.append(Event(message["method"], message.get("params", {})))
        elif message["id"] is None:
            raise Error(message["error"]["code"], message["error"]["message"])
        else:
            self._pending.pop(message["id"])._reply = message


def connect(
    address: str | None = None,
    *,
    token: str | None = None,
    token_file: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
) -> Client:
    """Connects to a running daemon, at "HOST:PORT" or "PORT".

    Without an address, it uses $DRAIG_CONNECT, or else this user's newest `draig run`, or else
    127.0.0.1:6809. Without a token or a token file, it uses $DRAIG_TOKEN if that is set.
    """
    address = address or os.environ.get("DRAIG_CONNECT") or newest_run() or "127.0.0.1:6809"
    if token_file and not token:
        token = read_token(token_file)
    token = token or first_line(os.environ.get("DRAIG_TOKEN", "")) or None
    host, _, port = address.rpartition(":")
    if not port.isdecimal() or not 0 < int(port) <= 0xFFFF:
        raise ValueError(f"expected HOST:PORT with a port from 1 to 65535, not {address!r}")
    return Client(host.strip("[]") or "127.0.0.1", int(port), token=token, timeout=timeout)
