"use strict";

// $DRAIG_CONNECT names a daemon whose OS-9 has a shell reading a line, with "e" typed so far.

const assert = require("node:assert/strict");
const { test } = require("node:test");
const { Session } = require("./session");

const skip = !process.env.DRAIG_CONNECT && "needs a daemon in $DRAIG_CONNECT";

test("a sleeping shell shows its call, and stops when it returns", { skip }, async (t) => {
  const session = await Session.open(t);
  await assert.rejects(session.send("attach", { connect: process.env.DRAIG_CONNECT, pid: 200 }), /no process 200/);
  await session.begin("attach", { connect: process.env.DRAIG_CONNECT, process: "shell" });
  const { threadId } = await session.stopAfter("configurationDone");
  const { threads } = await session.ask("threads");
  assert.match(threads.find((thread) => thread.id === threadId).name, /Shell/);

  const level = session.frames.findIndex((frame) => frame.moduleId === "Shell");
  const memoryReference = session.frames[level].instructionPointerReference;
  const { instructions } = await session.ask("disassemble", { memoryReference, instructionCount: 2 });
  assert.match(instructions[0].instruction, /^os9 I\$Read/);
  assert.equal(await session.value("Registers", "a", level), "$00 (0)");

  await session.ask("setInstructionBreakpoints", { breakpoints: [{ instructionReference: instructions[1].address }] });
  await session.evaluate("enter cho hello");
  const stop = await session.stopAfter("continue");
  assert.deepEqual([stop.reason, stop.threadId], ["instruction breakpoint", threadId]);
  assert.equal(session.frames[0].instructionPointerReference, instructions[1].address);
  await session.stopAfter("next");
  await session.stopAfter("stepBack");
  assert.equal(session.frames[0].instructionPointerReference, instructions[1].address);
  await session.ask("disconnect", { suspendDebuggee: true });
});
