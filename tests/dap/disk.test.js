"use strict";

// $DRAIG_DISK names a disk that boots OS-9.

const assert = require("node:assert/strict");
const { test } = require("node:test");
const { Session, atEntry, source } = require("./session");

const disk = process.env.DRAIG_DISK;
const skip = !disk && "needs a disk in $DRAIG_DISK";
const greet = source("greet.asm");

// Some systems ask the time before they start a shell.
function answerTheClock(session) {
  session.on("output", function answer() {
    if (/time *\? *$/i.test(session.written.stdout)) {
      session.off("output", answer);
      session.send("evaluate", { expression: "enter 84/01/02 03:04:05", context: "repl" });
    }
  });
}

test("a disk is a program too, whose processes are threads", { skip }, async (t) => {
  const session = await atEntry(t, { program: disk, speed: "max" });
  answerTheClock(session);
  await session.evaluate("catch syscall I$ReadLn");
  const { threadId } = await session.stopAfter("continue");
  assert.ok((await session.ask("threads")).threads.some((thread) => thread.id === threadId && threadId < 256));
});

for (const stopOnEntry of [true, false]) {
  test(`a source runs on it, ${stopOnEntry ? "from" : "past"} its entry`, { skip }, async (t) => {
    const session = await Session.open(t);
    answerTheClock(session);
    await session.begin("launch", { program: greet.file, args: "good day", disks: [disk], speed: "max", stopOnEntry });
    await session.breakAt(greet.file, { line: greet.line("rts") });
    let stop = await session.stopAfter("configurationDone");
    if (stopOnEntry) {
      assert.deepEqual([stop.reason, stop.line], ["entry", greet.line("std")]);
      stop = await session.stopAfter("continue");
    }
    assert.deepEqual([stop.reason, stop.line], ["breakpoint", greet.line("rts")]);
    assert.match(session.written.stdout, /good day\n$/i);
    assert.equal((await session.until("exited", "continue", {})).exitCode, 7);
  });
}
