"""Teaches an unpatched gdb-multiarch (12 or later) the 6809, by asking draigd's stub.

`draig gdb` loads this by itself. Elsewhere, `source` it and then `draig connect HOST:PORT`.
"""

from __future__ import annotations

import atexit
import contextlib
import ctypes
import json
import math
import os
import re
import shlex
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import Any

import gdb
import gdb.unwinder
from gdb.FrameDecorator import FrameDecorator

SETTINGS = (
    "may-call-functions off",  # gdb would push a 68000's return address
    "breakpoint always-inserted on",  # so that other clients see them, and stop at them
    "breakpoint pending on",
    "backtrace past-main on",
    "backtrace past-entry on",
    "print thread-events off",
    "exec-file-mismatch off",
    "debug-file-directory",
    "target-charset ASCII",  # or else bytes above 127 are read as parts of UTF-8
    "remotetimeout 30",
    "remote noack-packet off",  # acknowledgements keep gdb in step after Ctrl-C in `monitor`
)

# gdb cannot be told that another client has moved the machine, so these commands ask first.
LOOKING_COMMANDS = (
    "advance,awatch,backtrace,break,continue,disassemble,display,down,finish,frame,info frame,"
    "info args,info line,info locals,info sharedlibrary,info threads,list,next,nexti,output,"
    "print,printf,rwatch,step,stepi,tbreak,until,up,watch,x"
).split(",")

MAX_CPUS = 2
MAX_FRAMES = 256

# As in server/gdb/extension.h.
FRAME_ANSWERS = 0x70000000
FRAME_ANSWER_SIZE = 0x20000
CODE_ANSWERS = 0x80000000

PARKED_NOTE = "{address:#x} stands for {module}+${offset:X}, wherever a process has it.\n"
MODULE_FORM_NOTE = (
    "For a place in a module, gdb needs `*Module+0x1a`, `file.asm:label` or `monitor break {}`.\n"
)

NO_DISASSEMBLER_NOTE = (
    "Before version 13, gdb cannot disassemble 6809 code: use `monitor dis`.\n"
    "`x/i` and `layout asm` take it for 68000 code."
)

# Where a frame of the daemon's has each of gdb's registers, which are all 32 bits wide. Those from
# d2 to a5 are for C variables, as in core/symbols/gdb/dwarf_writer.h.
SAVED_REGISTERS = dict(
    pc="pc", sp="s", s="s", u="u", d2="d", d3="a", a2="x", a3="y", a4="u", a5="base"
)

HARDWARE_EVENTS = "irq firq nmi swi swi2 swi3 trap reset field scanline".split()
REGISTERS = "cc a b d dp x y u s pc".split()
REGISTERS_6309 = "e f w q v md".split()


def quietly(command: str) -> None:
    gdb.execute(command, to_string=True)


def switch(setting: str, is_on: bool) -> None:
    quietly(f"set {setting} {'on' if is_on else 'off'}")


@contextlib.contextmanager
def switched(setting: str, is_on: bool) -> Iterator[None]:
    was_on = gdb.parameter(setting)
    switch(setting, is_on)
    try:
        yield
    finally:
        switch(setting, was_on)


def selected_thread() -> Any:
    """Returns None if there is no selected thread, or if its process has ended."""
    try:
        thread = gdb.selected_thread()
    except SystemError:
        return None
    return thread if thread and thread.is_valid() else None


def remote_connection() -> Any:
    connection = gdb.selected_inferior().connection
    if not isinstance(connection, gdb.RemoteTargetConnection):
        return None
    # After SIGTERM, gdb 13 may free this object while it is still open, and fail an assertion.
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(connection))
    return connection


def is_draig() -> bool:
    inferior = gdb.selected_inferior()
    if not remote_connection() or not inferior.pid:
        return False
    architecture = inferior.architecture()
    return architecture.name() == "m68k" and architecture.registers().find("dp") is not None


def ask(name: str, number: int = 0, rest: str = "") -> Any:
    """Sends one of the stub's own packets about the selected thread. None if it is refused."""
    if not is_draig():
        return None
    thread = selected_thread()
    packet = f"qdraig.{name}:{thread.ptid[1] if thread else 0:x};{number:x}{rest}"
    reply = remote_connection().send_packet(packet)
    if not reply or reply.startswith(b"E"):
        return None
    return json.loads(re.sub(rb"}(.)", lambda pair: bytes([pair[1][0] ^ 0x20]), reply, flags=re.S))


def read_answer(address: int) -> Any:
    """Asks by reading memory, which unlike a packet leaves gdb's frames alone. None if refused."""
    if not is_draig():
        return None
    answer = b""
    try:
        while not answer.endswith(b"\0"):
            answer += bytes(gdb.selected_inferior().read_memory(address + len(answer), 1024))
    except gdb.MemoryError:
        return None
    return json.loads(answer.rstrip(b"\0"))


def read_frames(count: int) -> list[dict[str, Any]]:
    return read_answer(FRAME_ANSWERS + count * FRAME_ANSWER_SIZE) or []


def daemon_level(frame: Any) -> int:
    """A frame's level in the daemon's backtrace, which has no frames for macros as gdb's has.

    The 6809 has no use for the register d7. It is 0 in the innermost frame, and the unwinder gives
    it the level in the others.
    """
    return int(frame.read_register("d7"))


def is_in_c() -> bool:
    return any(frame["c"] for frame in read_frames(1))


def register_disassembler() -> bool:
    """Returns False in gdb 12, which has no way to add a disassembler."""
    try:
        import gdb.disassembler
    except ImportError:
        return False

    class Disassembler(gdb.disassembler.Disassembler):  # type: ignore[misc]
        def __call__(self, info: Any) -> Any:
            if not is_draig():
                return None
            instruction = read_answer(CODE_ANSWERS | info.address)
            if instruction is None:
                info.read_memory(1, 0)  # raises gdb's usual error
                return None
            return gdb.disassembler.DisassemblerResult(instruction["length"], instruction["text"])

    gdb.disassembler.register_disassembler(Disassembler("draig"), "m68k")
    return True


# gdb takes no call from its own kind of outermost frame for a call, unless it has symbols there. So
# the last frame is an ordinary one, and is its own caller, which also ends a backtrace.
OUTERMOST = {"s": 0xFFFF, "real_pc": 0xFFFF}

# But `info frame` calls that corrupt. For that command alone, the last frame is given a caller of
# its own, which a limit on backtraces then hides.
HIDDEN_CALLER = {"s": 0xFFFF, "real_pc": 0xFFFE}


class FrameId:
    """gdb wants stack addresses to rise, but a kernel's stack may lie above its caller's.

    So all frames claim the same one, and are told apart by where they return to.
    """

    def __init__(self, caller: dict[str, Any], pointer: gdb.Type) -> None:
        self.sp = gdb.Value(0).cast(pointer)
        self.pc = gdb.Value(caller["s"] << 16 | caller["real_pc"]).cast(pointer)


class Unwinder(gdb.unwinder.Unwinder):  # type: ignore[misc]
    """Follows the daemon's backtrace."""

    def __init__(self) -> None:
        super().__init__("draig")
        self.frames: list[dict[str, Any]] = []
        self.asked_for = 0
        self.usual_limit: int | str | None = None  # while there is a hidden caller
        self.is_stepping_in = False

    def add_hidden_caller(self) -> None:
        count = len(read_frames(MAX_FRAMES))
        limit = gdb.parameter("backtrace limit")
        if 0 < count <= (limit or count):
            self.usual_limit = limit or "unlimited"
            quietly(f"set backtrace limit {count}")
            remote_connection().send_packet("qC")  # any packet makes gdb unwind anew

    def remove_hidden_caller(self) -> None:
        if self.usual_limit:
            quietly(f"set backtrace limit {self.usual_limit}")
            self.usual_limit = None

    def frame(self, level: int) -> dict[str, Any] | None:
        if level >= self.asked_for:
            self.asked_for = 4 * max(level, 1)  # stepping needs only the first few
            self.frames = read_frames(min(self.asked_for, MAX_FRAMES))
        return self.frames[level] if level < len(self.frames) else None

    def __call__(self, pending: Any) -> Any:
        level = daemon_level(pending)
        if level == 0:
            self.asked_for = 0
        caller = self.frame(level + 1)
        identity = caller or OUTERMOST
        if caller is None and not self.frames:
            return None
        if caller is None and self.usual_limit:
            identity = HIDDEN_CALLER if level >= len(self.frames) else OUTERMOST
            caller = {**self.frames[-1], "pc": 0}
        if level == 1 and self.is_stepping_in and self.frames[0]["c"]:
            # The stub runs a C function's prologue in the same step as the call. If gdb saw that
            # it had entered a function, it would run on in search of the function's start.
            identity = {**identity, "real_pc": identity["real_pc"] ^ 1}
        caller = caller or self.frames[-1]
        integer = pending.architecture().integer_type
        info = pending.create_unwind_info(FrameId(identity, integer(32, False).pointer()))
        info.add_saved_register("fp", gdb.Value(0).cast(integer(32, False)))  # for `info frame`
        info.add_saved_register("d7", gdb.Value(level + 1).cast(integer(32, False)))
        for register, field in SAVED_REGISTERS.items():
            if field in caller:
                value = gdb.Value(caller[field]).cast(integer(32, False))
                info.add_saved_register(register, value)
        return info


class NotedFrame(FrameDecorator):  # type: ignore[misc]
    """A line of `bt`, with the real address and what else the daemon knows."""

    def __init__(self, base: Any, facts: dict[str, Any]) -> None:
        super().__init__(base)
        self.facts = facts

    def address(self) -> int:
        return int(self.facts["real_pc"])

    def filename(self) -> str | None:
        symtab = self.inferior_frame().find_sal().symtab
        return symtab.filename if symtab else None

    def function(self) -> str:
        name = self.inferior_frame().name() if self.filename() else None
        notes = [f"os9 {self.facts['call']}"] if "call" in self.facts else []
        notes += ["interrupted"] if self.facts["kind"] == "interrupt" else []
        notes += ["guess"] if self.facts["guess"] else []
        name = name or self.facts.get("symbol", "??")
        return " ".join([name, *(f"[{note}]" for note in notes)])


class FrameNotes:
    name = "draig"
    priority = 100
    enabled = True

    def filter(self, frames: Iterable[Any]) -> Iterator[Any]:
        facts = read_frames(MAX_FRAMES)
        if is_draig() and not facts:
            gdb.write("This process has no registers of its own.\n")
            return
        for frame in frames:
            level = daemon_level(frame.inferior_frame())
            yield NotedFrame(frame, facts[level]) if level < len(facts) else frame


class FloatPrinter:
    """Prints the floating-point numbers of Color BASIC and of Microware's C, which gdb lacks."""

    EXPONENT_INDEXES = {"__basic_float": 0, "__os9_float": -1}

    def __init__(self, value: Any, exponent_index: int) -> None:
        self.value = value
        self.exponent_index = exponent_index

    @classmethod
    def find(cls, value: Any) -> FloatPrinter | None:
        index = cls.EXPONENT_INDEXES.get(value.type.strip_typedefs().tag)
        return None if index is None else cls(value, index)

    def to_string(self) -> str:
        size = self.value.type.sizeof
        fraction = [int(self.value["bytes"][index]) for index in range(size)]
        exponent = fraction.pop(self.exponent_index)
        sign = -1 if fraction[0] & 0x80 else 1
        bits = int.from_bytes(bytes([fraction[0] | 0x80, *fraction[1:]]), "big")
        number = math.ldexp(sign * bits, exponent - 128 - 8 * len(fraction)) if exponent else 0
        return f"{number:.{17 if size == 8 else 9}g}"


class Sources:
    """Copies of the sources that only the daemon has, such as the built-in system's."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="draig-gdb-"))
        # Not shutil.rmtree: after SIGTERM, any Python code is interrupted as it starts.
        atexit.register(os.system, shlex.join(["rm", "-rf", str(self.folder)]))

    def fetch(self, event: Any) -> None:
        serial = re.search(r"/draig/(\d+)/", event.new_objfile.filename or "")
        files = ask("Sources", int(serial[1])) if serial else None
        for name, text in (files or {}).items():
            parts = [part for part in PurePosixPath(name).parts if part.strip("/.")]
            copy = self.folder.joinpath(*parts)
            try:
                if not Path(name).is_file():
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    copy.write_text(text, encoding="utf-8")
            except OSError as error:
                gdb.write(f"Cannot keep a copy of {name!r}: {error.strerror}\n", gdb.STDERR)
        view.has_new_sources |= bool(files)


def leave_ended_thread() -> None:
    """Selects the CPU. gdb would keep the thread of a process that has ended, and show nothing."""
    threads = gdb.selected_inferior().threads()
    if threads:
        min(threads, key=lambda thread: int(thread.num)).switch()


class View:
    """Keeps gdb's caches and libraries true to the selected thread.

    The stub could announce each change of libraries, but gdb would then print a line for each file
    and a warning for each breakpoint that moves. So it is done from here, with the output caught.
    """

    def __init__(self) -> None:
        self.is_finishing = False
        self.is_running = False
        self.has_new_sources = False
        self.settings_to_restore: list[str] = []
        self.thread: Any = None  # that was selected before `thread`

    def change_for_one_command(self, setting: str, value: bool) -> None:
        if gdb.parameter(setting) != value:
            switch(setting, value)
            self.settings_to_restore.append(setting)

    def restore_settings(self) -> None:
        """A command that fails runs no hook afterwards, so the next one does this too."""
        unwinder.remove_hidden_caller()
        unwinder.is_stepping_in = False
        while self.settings_to_restore:
            setting = self.settings_to_restore.pop()
            switch(setting, not gdb.parameter(setting))

    def is_out_of_date(self, needs_types: bool = False) -> bool:
        thread = selected_thread()
        news = (thread and thread.is_stopped() and ask("Refresh", needs_types)) or {}
        self.is_running = news.get("running", False)
        return bool(news.get("libraries") or news.get("stale") or self.has_new_sources)

    def refresh(self) -> None:
        self.restore_settings()
        if is_draig() and not selected_thread():
            leave_ended_thread()
        if self.is_out_of_date():
            quietly("draig catch-up")

    def before_command(self, name: str = "") -> None:
        if name == "disassemble" and not has_disassembler and is_draig():
            raise gdb.GdbError(NO_DISASSEMBLER_NOTE)
        self.refresh()
        self.is_finishing = name == "finish"
        if self.is_running:
            gdb.write("The machine is running; `monitor pause` stops it.\n", gdb.STDERR)
        if name == "info threads" and len(gdb.selected_inferior().threads()) > MAX_CPUS:
            self.change_for_one_command("print address", False)  # those of parked modules
        unwinder.is_stepping_in = name == "step" and gdb.parameter("exec-direction") == "forward"
        if name in ("step", "next", "until"):
            ask("Step", 0, ";line")
        if name == "finish" and is_draig():
            with contextlib.suppress(gdb.error):  # `finish` itself says that there is no frame
                ask("Step", daemon_level(gdb.selected_frame()))
        if name == "info frame":
            unwinder.add_hidden_caller()

    def before_thread(self) -> None:
        """gdb would show the new thread before its modules are back at their real addresses."""
        self.refresh()
        self.thread = selected_thread()
        self.change_for_one_command("suppress-cli-notifications", True)

    def after_thread(self) -> None:
        self.refresh()
        thread = selected_thread()
        if thread != self.thread and not gdb.parameter("suppress-cli-notifications"):
            # Left to print for itself, this would write over the TUI's windows.
            gdb.write(gdb.execute(f"thread {thread.inferior.num}.{thread.num}", to_string=True))

    def before_up_or_down(self) -> None:
        """From the kernel, the frames of the calling process are in parked modules."""
        self.before_command()
        if any(frame["pc"] != frame["real_pc"] for frame in read_frames(MAX_FRAMES)):
            self.change_for_one_command("suppress-cli-notifications", True)

    def after_up_or_down(self) -> None:
        if self.settings_to_restore:
            self.restore_settings()
            frame = read_frames(MAX_FRAMES)[daemon_level(gdb.selected_frame())]
            text = gdb.execute("frame", to_string=True)
            gdb.write(text.replace(f"{frame['pc']:#010x}", f"{frame['real_pc']:#010x}", 1))

    def stop_needs_refresh(self) -> bool:
        """What `finish` and watchpoints are about to print has a type from some library."""
        self.restore_settings()
        was_finishing, self.is_finishing = self.is_finishing, False
        return self.is_out_of_date(was_finishing or any(map(is_watchpoint, gdb.breakpoints())))


class StopNeedsRefresh(gdb.Function):  # type: ignore[misc]
    """Whether gdb should catch up with the machine before it shows a stop."""

    def __init__(self) -> None:
        super().__init__("_draig_stop_needs_refresh")

    def invoke(self) -> bool:
        return view.stop_needs_refresh()


class CaughtUp(gdb.Function):  # type: ignore[misc]
    """Notes that gdb has caught up, and returns whether there is a frame to show."""

    def __init__(self) -> None:
        super().__init__("_draig_caught_up")

    def invoke(self) -> bool:
        view.has_new_sources = False
        try:
            gdb.newest_frame().pc()
        except gdb.error:
            return False
        return True


# These are gdb scripts because Python's gdb.execute() also runs the commands of the breakpoint
# that was hit, and at a stop it is too early for that.
SCRIPTS = """
define draig catch-up
  sharedlibrary
  maintenance flush register-cache
  maintenance flush dcache
  directory "{sources}"
  if $_draig_caught_up()
    frame level 0
  end
end
define hook-stop
  if $_draig_stop_needs_refresh()
    pipe draig catch-up | cat >/dev/null
  end
end
"""


def is_watchpoint(point: Any) -> bool:
    return point.expression is not None


def addresses_of(point: Any) -> list[int]:
    if hasattr(point, "locations"):
        return [location.address for location in point.locations]
    with switched("print address", True):  # gdb 12 gives them only in this table
        table = gdb.execute(f"maintenance info breakpoints {point.number}", to_string=True)
    return [int(address, 16) for address in re.findall(r" [yn] +(0x[0-9a-f]+) ", table)]


def explain_breakpoint(point: Any) -> None:
    """A Z packet holds only an address, so the stub is told what the user meant by it."""
    number = re.fullmatch(r"(-qualified )?\*\s*(0[xX][0-9a-fA-F]+|\d+)", point.location or "")
    try:
        if number:
            ask("Hint", int(gdb.parse_and_eval(number[2])), ";number")
        elif is_watchpoint(point) and not re.search(r"[^=!<>]=[^=]|\+\+|--", point.expression):
            address = gdb.parse_and_eval(point.expression.removeprefix("-location ")).address
            if address is not None:
                ask("Hint", int(address), ";watch")
        elif point.pending and re.fullmatch(r"\w+(\+(\$|0x)?\w+|:[^\W\d]\w*)", point.location):
            gdb.write(MODULE_FORM_NOTE.format(point.location))
        else:
            for address in addresses_of(point):
                parked = ask("Hint", address, ";name")
                if parked and point.visible:
                    gdb.write(PARKED_NOTE.format(address=address, **parked))
    except gdb.error:
        pass  # the stub's own guess stands


class InfoRegisters(gdb.Command):  # type: ignore[misc]
    """List the 6809's registers, for the selected frame.
    Usage: info registers [REGISTER]..."""

    def __init__(self) -> None:
        super().__init__("info registers", gdb.COMMAND_STATUS)

    def invoke(self, argument: str, from_tty: bool) -> None:
        if not is_draig():
            gdb.execute(f"info all-registers {argument}")
            return
        view.before_command()
        frame = gdb.selected_frame()
        is_6309 = gdb.selected_inferior().architecture().registers().find("md") is not None
        names = argument.replace("$", "").split() or REGISTERS + REGISTERS_6309 * is_6309
        for name in names:
            try:
                value = frame.read_register(name)
                shown = "<not saved>" if value.is_optimized_out else str(value)
            except ValueError:
                raise gdb.GdbError(f"Invalid register `{name}'") from None
            except gdb.error:
                shown = "<unavailable>"
            if not shown.startswith("<"):
                shown = f"{value.format_string(format='x'):<19}{shown}"
            gdb.write(f"{name:<15}{shown}\n")


class StepBack(gdb.Command):  # type: ignore[misc]
    """Step backward into or over calls, or to the call of the selected frame.
    Usage: reverse-step [N], reverse-next [N], reverse-nexti [N] or reverse-finish"""

    def __init__(self, kind: str) -> None:
        super().__init__(f"reverse-{kind}", gdb.COMMAND_RUNNING)
        self.kind = kind

    def invoke(self, argument: str, from_tty: bool) -> None:
        """gdb takes every label for a function, so the daemon finds where the step ends."""
        text = argument.removesuffix("&").strip()
        background = " &" if argument.endswith("&") else ""
        try:
            if not is_draig() or (self.kind == "step" and not is_in_c()):
                with gdb.with_parameter("exec-direction", "reverse"):
                    gdb.execute(f"{self.kind} {argument}", from_tty)
                return
            level = daemon_level(gdb.selected_frame())
            view.before_command()
            count = level + 1 if self.kind == "finish" else int(gdb.parse_and_eval(text or "1"))
            if count > 0:
                ask("StepBack", count, f";{self.kind}")
                gdb.execute(f"reverse-stepi{background}", from_tty)
        except gdb.error as error:
            if is_draig():
                ask("StepBack", 0)
            raise gdb.GdbError(str(error)) from None


class Connect(gdb.Command):  # type: ignore[misc]
    """Debug the machine behind a Draig daemon's gdb port.
    Usage: draig connect HOST:PORT"""

    def __init__(self) -> None:
        super().__init__("draig connect", gdb.COMMAND_RUNNING)

    def invoke(self, argument: str, from_tty: bool) -> None:
        try:
            with switched("suppress-cli-notifications", True):
                quietly(f"target extended-remote {argument}")
            # At `attach`, gdb 13 looks for a remote executable on the host, and misses it.
            copy = sources.folder / "machine"
            with switched("confirm", False):
                quietly(f'remote get /draig/machine "{copy}"')
                quietly(f'file "{copy}"')
        except gdb.error as error:
            raise gdb.GdbError(str(error)) from None
        view.refresh()
        if not has_disassembler:
            gdb.write(NO_DISASSEMBLER_NOTE + "\n")
        gdb.execute("frame")


def make_way_for_attach() -> None:
    """Lets go of the machine or the process, which gdb would otherwise offer to kill."""
    if is_draig():
        with switched("confirm", False):
            quietly("kill")  # the stub only lets go, and leaves the machine stopped


def refuse_run() -> None:
    if remote_connection():
        raise gdb.GdbError("Use `continue`, or `monitor reset` or `monitor load FILE`.")


class Hook(gdb.Command):  # type: ignore[misc]
    """Bring gdb up to date with the machine. The hooks of other commands call this.
    Usage: draig refresh"""

    def __init__(self) -> None:
        super().__init__("draig refresh", gdb.COMMAND_MAINTENANCE)

    def invoke(self, argument: str, from_tty: bool) -> None:
        special = {
            "": view.refresh,
            "attach": make_way_for_attach,
            "run": refuse_run,
            "thread": view.before_thread,
            "up": view.before_up_or_down,
            "down": view.before_up_or_down,
            "after thread": view.after_thread,
            "after up": view.after_up_or_down,
            "after down": view.after_up_or_down,
        }
        special.get(argument, lambda: view.before_command(argument))()


class Catch(gdb.Command):  # type: ignore[misc]
    """Stop on this event of the hardware. It sets one of the daemon's catchpoints.
    `monitor help catch` gives the arguments, and `monitor delete ID` removes it."""

    def __init__(self, event: str) -> None:
        super().__init__(f"catch {event}", gdb.COMMAND_BREAKPOINTS)
        self.event = event

    def invoke(self, argument: str, from_tty: bool) -> None:
        try:
            gdb.execute(f"monitor catch {self.event} {argument}")
        except gdb.error as error:
            raise gdb.GdbError(str(error)) from None


class Prefix(gdb.Command):  # type: ignore[misc]
    """Commands for Draig, the 6809 debugger. `monitor help` lists the daemon's own."""

    def __init__(self) -> None:
        super().__init__("draig", gdb.COMMAND_RUNNING, prefix=True)


def define_hook(kind: str, command: str, argument: str = "") -> None:
    *prefix, name = command.split()
    quietly(f"define {' '.join([*prefix, f'{kind}-{name}'])}\ndraig refresh {argument}\nend")


def install() -> None:
    for setting in SETTINGS:
        quietly(f"set {setting}")
    for addition in (Prefix, Connect, Hook, InfoRegisters, StopNeedsRefresh, CaughtUp):
        addition()
    for kind in ("step", "next", "nexti", "finish"):
        StepBack(kind)
    with switched("confirm", False):
        quietly(SCRIPTS.format(sources=sources.folder))
        for name in (*LOOKING_COMMANDS, "attach", "run", "thread"):
            define_hook("hook", name, name)
        for name in ("info frame", "info threads", "monitor"):
            define_hook("hookpost", name)
        for name in ("thread", "up", "down"):
            define_hook("hookpost", name, f"after {name}")
    for event in HARDWARE_EVENTS:
        Catch(event)
    gdb.unwinder.register_unwinder(None, unwinder, replace=True)
    gdb.frame_filters[FrameNotes.name] = FrameNotes()
    gdb.pretty_printers.append(FloatPrinter.find)
    gdb.events.new_objfile.connect(sources.fetch)
    gdb.events.before_prompt.connect(view.refresh)
    gdb.events.breakpoint_created.connect(explain_breakpoint)


sources = Sources()
unwinder = Unwinder()
view = View()
has_disassembler = register_disassembler()
install()
