"use strict";

const assert = require("node:assert/strict");
const { test } = require("node:test");
const { Session, atEntry, source } = require("./session");

const count = source("count.asm");
const greet = source("greet.asm");

test("the client's own script reaches a line of the source", async (t) => {
  const session = await Session.open(t);
  await session.hitBreakpoint({ program: count.file }, { path: count.file, line: count.line("adda") });
});

test("a breakpoint on the first line is not passed", async (t) => {
  const session = await Session.open(t);
  await session.begin("launch", { program: count.file });
  const [set] = await session.breakAt(count.file, { line: 1 });
  assert.equal(set.line, count.line("start"));
  assert.deepEqual((await session.stopAfter("configurationDone")).hitBreakpointIds, [set.id]);
});

test("steps go over, into, out and back", async (t) => {
  const session = await atEntry(t);
  for (const [command, text] of [
    ["next", "ldb"], ["next", "loop"], ["next", "bsr"], ["next", "decb"], ["stepBack", "bsr"],
    ["stepIn", "pshs"], ["next", "adda"], ["stepOut", "decb"],
  ]) {
    const stop = await session.stopAfter(command);
    assert.deepEqual([command, stop.reason, stop.line], [command, "step", count.line(text)]);
  }
  assert.equal((await session.stopAfter("next", { granularity: "instruction" })).line, count.line("bne"));
  await session.breakAt(count.file, { line: count.line("sta total") });
  assert.equal(await session.value("Variables", "total"), "$01 (1)");
  assert.equal((await session.stopAfter("reverseContinue")).line, count.line("sta total"));
  assert.equal(await session.value("Variables", "total"), "$00 (0)");
  assert.match((await session.stopAfter("reverseContinue")).description, /start of history/);
});

test("frames have registers, flags and labelled data, which can be set", async (t) => {
  const session = await atEntry(t);
  await session.breakAt(count.file, { line: count.line("adda"), condition: "a == 3" });
  await session.stopAfter("continue");
  assert.deepEqual(session.frames.map((frame) => [frame.name, frame.line]),
    [["add", count.line("adda")], ["loop", count.line("bsr")]]);
  assert.equal(await session.value("Registers", "b"), "$02 (2)");
  assert.equal(await session.value("Flags", "Z"), "0");
  assert.deepEqual(Object.keys(await session.read(await session.scope("Registers", 1))), ["s", "pc"]);

  const data = await session.read(await session.scope("Variables"));
  assert.deepEqual(Object.values(data).map((variable) => variable.value),
    ["$03 (3)", "$0002 (2)", "$01 $02 $03 $04", '"Sum"']);
  const page = await session.read(data.table.variablesReference, { filter: "indexed", start: 1, count: 2 });
  assert.deepEqual(Object.keys(page), ["[1]", "[2]"]);

  const set = (variablesReference, name, value) => session.ask("setVariable", { variablesReference, name, value });
  assert.equal((await set(await session.scope("Variables"), "calls", "$1234 (2)")).value, "$1234 (4660)");
  await set(data.table.variablesReference, "[3]", "-1");
  await set(await session.scope("Registers"), "y", "table+1");
  await set(await session.scope("Flags"), "C", "1");
  await assert.rejects(set(await session.scope("Registers"), "a", "256"), /does not fit/);
  assert.equal(await session.evaluate("calls", "hover"), "$1234 (4660)");
  assert.equal(await session.evaluate("*(y+2) + cc.c", "watch"), "$0100 (256)");

  await session.stopAfter("next");
  await assert.rejects(session.read(data.table.variablesReference), /has run since/);
});

test("function, instruction, data and counted breakpoints stop, and log points do not", async (t) => {
  const session = await atEntry(t);
  await session.ask("setFunctionBreakpoints", { breakpoints: [{ name: "add", hitCondition: "2" }] });
  assert.equal((await session.stopAfter("continue")).reason, "function breakpoint");
  assert.equal(await session.evaluate("a"), "$02 (2)");
  await session.ask("setFunctionBreakpoints", { breakpoints: [] });

  const instructionReference = session.frames[0].instructionPointerReference;
  await session.ask("setInstructionBreakpoints", { breakpoints: [{ instructionReference, offset: 2 }] });
  const stop = await session.stopAfter("continue");
  assert.deepEqual([stop.reason, stop.line], ["instruction breakpoint", count.line("adda")]);
  await session.ask("setInstructionBreakpoints", { breakpoints: [] });

  const { dataId } = await session.ask("dataBreakpointInfo", { variablesReference: await session.scope("Variables"), name: "calls" });
  const register = await session.ask("dataBreakpointInfo", { variablesReference: await session.scope("Registers"), name: "a" });
  assert.equal(register.dataId, null);
  await session.ask("setDataBreakpoints", { breakpoints: [{ dataId, accessType: "write" }] });
  assert.equal((await session.stopAfter("continue")).reason, "data breakpoint");
  await session.ask("setDataBreakpoints", { breakpoints: [] });

  await session.breakAt(count.file, { line: count.line("sta total"), logMessage: "sum {a,d}" }, { line: count.line("idle") });
  assert.equal((await session.stopAfter("continue")).line, count.line("idle"));
  assert.match(session.written.console, /sum 6\n.*sum 10\n/);
});

test("a breakpoint that cannot be set says why", async (t) => {
  const session = await atEntry(t);
  const line = count.line("adda");
  const [count_, condition, late] = await session.breakAt(count.file, { line, hitCondition: "often" }, { line, condition: "a ==" }, { line: 900 });
  assert.match(count_.message, /hit count/);
  assert.deepEqual([condition.verified, condition.reason, late.verified], [false, "failed", false]);
  const places = await session.ask("breakpointLocations", { source: { path: count.file }, line: 1, endLine: 4 });
  assert.deepEqual(places.breakpoints, [{ line: 3 }, { line: 4 }]);
});

test("memory and disassembly have the exact extent asked for", async (t) => {
  const session = await atEntry(t);
  const { memoryReference } = await session.ask("evaluate", { expression: "table" });
  await session.ask("writeMemory", { memoryReference, offset: 1, data: "/gk=" });
  const { data } = await session.ask("readMemory", { memoryReference, count: 5 });
  assert.deepEqual([...Buffer.from(data, "base64")], [1, 254, 9, 4, 83]);
  assert.equal((await session.ask("readMemory", { memoryReference: "0xFFFF", count: 9 })).data, "AA==");

  const view = async (memoryReference, instructionOffset, instructionCount) =>
    (await session.ask("disassemble", { memoryReference, instructionOffset, instructionCount })).instructions;
  const around = await view("0x4005", -2, 4);
  assert.deepEqual(around.map((row) => row.address), ["0x4000", "0x4003", "0x4005", "0x4007"]);
  assert.deepEqual([around[2].symbol, around[2].line, around[3].instruction], ["loop", count.line("loop"), "bsr add"]);
  for (const edge of [await view("0x0002", -50, 100), await view("0xFFF0", -50, 100)]) {
    const addresses = edge.map((row) => parseInt(row.address, 16));
    assert.equal(addresses.length, 100);
    assert.ok(addresses.every((address, i) => i === 0 || address > addresses[i - 1]));
  }
});

test("the console takes commands, and one that waits can be paused", async (t) => {
  const session = await atEntry(t);
  assert.match(await session.evaluate("x table 4"), /01 02 03 04/);
  assert.equal(await session.evaluate("x"), "$00 (0)");
  assert.match(await session.evaluate("help"), /bt/);
  await assert.rejects(session.evaluate("nonsense"), /unknown name/);
  const { targets } = await session.ask("completions", { text: "break to", column: 9 });
  assert.deepEqual(targets, [{ label: "total", start: 7, length: 2 }]);

  const continued = session.waitForEvent("continued");
  const running = session.evaluate("run seconds 1000000");
  await Promise.race([continued, running]);
  assert.equal((await session.stopAfter("pause")).reason, "pause");
  await running;
});

test("a module runs on the built-in system, writes and exits", async (t) => {
  const session = await Session.open(t);
  await session.begin("launch", { program: greet.file, args: ["good", "day"] });
  await session.breakAt(greet.file, { line: greet.line("I$WritLn") });
  const stop = await session.stopAfter("configurationDone");
  assert.equal(stop.line, greet.line("I$WritLn"));
  assert.equal(await session.value("Variables", "length"), "$0009 (9)");
  const { threads } = await session.ask("threads");
  assert.match(threads.find((thread) => thread.id === stop.threadId).name, /Greet/);
  const { modules } = await session.ask("modules", {});
  assert.equal(modules.find((module) => module.name === "Greet").symbolStatus, "Symbols loaded");

  const ticker = threads.find((thread) => thread.name.includes("Ticker"));
  const { stackFrames } = await session.ask("stackTrace", { threadId: ticker.id });
  const asleep = stackFrames.find((frame) => frame.moduleId === "Ticker");
  const { content } = await session.ask("source", { source: asleep.source, sourceReference: asleep.source.sourceReference });
  assert.match(content.split("\n")[asleep.line - 1], /F\$Sleep/);

  assert.equal((await session.stopAfter("next")).line, greet.line("rts"));
  assert.match(session.written.stdout, /good day\n/);
  assert.equal((await session.until("exited", "continue", { threadId: stop.threadId })).exitCode, 7);
});

test("a module with no arguments stops at its entry too", async (t) => {
  const session = await atEntry(t, { program: greet.file });
  assert.equal(session.frames[0].line, greet.line("std"));
  assert.equal((await session.until("exited", "continue", { threadId: session.threadId })).exitCode, 7);
});

test("an illegal opcode is an exception", async (t) => {
  const session = await atEntry(t);
  await session.evaluate("poke loop 1");
  await session.ask("setExceptionBreakpoints", { filters: ["illegal"] });
  assert.equal((await session.stopAfter("continue")).reason, "exception");
});

test("lines may count from 0", async (t) => {
  const session = await Session.open(t, { linesStartAt1: false });
  await session.begin("launch", { program: count.file });
  await session.breakAt(count.file, { line: count.line("decb") - 1 });
  assert.equal((await session.stopAfter("configurationDone")).line, count.line("decb") - 1);
  assert.match(await session.evaluate("list"), /=> +\d+ +decb/);
});

test("refusals name their cause, and the session goes on", async (t) => {
  const session = await Session.open(t);
  await assert.rejects(session.send("threads"), /launch or attach first/);
  await assert.rejects(session.send("launch", { program: "missing.asm" }), /missing\.asm/);
  await assert.rejects(session.send("launch", { program: count.file, defines: ["add=1"] }), /count\.asm:\d+/);
  await assert.rejects(session.send("launch", { program: count.file, disks: [{}] }), /"disks" takes/);
  await session.begin("launch", { program: count.file });
  await assert.rejects(session.send("stackTrace", {}), /"threadId" is missing/);
  await assert.rejects(session.send("launch", { program: count.file }), /begun already/);
  await assert.rejects(session.send("goto", {}), /not supported/);
  await assert.rejects(session.send("next", { threadId: 77 }), /OS-9|process/);
  await session.until("terminated", "evaluate", { expression: "shutdown", context: "repl" });
});
