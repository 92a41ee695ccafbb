"""A DapSession that behaves as an editor does: it follows stops, and keeps the frames."""

from dap_session import DapSession


class Editor(DapSession):
    def __enter__(self):
        self.capabilities = self.ask("initialize", adapterID="draig", supportsInvalidatedEvent=True)
        self.thread = 0
        self.frames = []
        return self

    def begin(self, command, **settings):
        """Launches or attaches, and turns on the exception filters that are on by default."""
        self.ask(command, **settings)
        filters = self.capabilities["exceptionBreakpointFilters"]
        self.ask("setExceptionBreakpoints", filters=[f["filter"] for f in filters if f["default"]])
        return self

    def stop_after(self, command, **arguments):
        self.ask(command, **{"threadId": self.thread, **arguments})
        return self.await_stop()

    def await_stop(self):
        """Waits for a stop without dropping the events before it, and fetches the frames."""
        while not (stops := self.take("stopped")):
            self._receive()
        self.thread = stops[-1]["threadId"]
        self.frames = self.ask("stackTrace", threadId=self.thread)["stackFrames"]
        return stops[-1]

    def take(self, name):
        """Removes and returns the bodies of all such events that have been received."""
        bodies = [event.get("body") for event in self.events if event["event"] == name]
        self.events = [event for event in self.events if event["event"] != name]
        return bodies

    def heard(self, name):
        """The same, once the events that follow the last response have come."""
        self.respond_to("threads", {})
        return self.take(name)

    def output(self, category):
        return "".join(b["output"] for b in self.heard("output") if b["category"] == category)

    def await_output(self, text):
        written = ""
        while text.lower() not in written.lower():
            written += self.wait("output")["output"]
        return written

    def refusal(self, command, **arguments):
        response = self.respond_to(command, arguments)
        assert not response["success"], response
        return response["message"]

    @property
    def selected(self):
        """The frame that VS Code selects at a stop."""
        return next(f for f in self.frames if "source" in f and "presentationHint" not in f)

    def text_at(self, frame):
        """The line that the editor shows for a frame, with single spaces."""
        source = frame["source"]
        if "sourceReference" in source:
            text = self.ask("source", source=source)["content"]
        else:
            with open(source["path"]) as file:
                text = file.read()
        return " ".join(text.split("\n")[frame["line"] - 1].split())

    def break_at(self, source, *lines):
        source = source if isinstance(source, dict) else {"path": str(source)}
        wanted = [{"line": line} for line in lines]
        return self.ask("setBreakpoints", source=source, breakpoints=wanted)["breakpoints"]

    def scopes(self, frame=None):
        scopes = self.ask("scopes", frameId=(frame or self.selected)["id"])["scopes"]
        return {scope["name"]: scope["variablesReference"] for scope in scopes}

    def variables(self, reference):
        rows = self.ask("variables", variablesReference=reference)["variables"]
        return {row["name"]: row for row in rows}

    def console(self, line, frame=None):
        chosen = {"frameId": frame["id"]} if frame else {}
        return self.ask("evaluate", expression=line, context="repl", **chosen)["result"]
