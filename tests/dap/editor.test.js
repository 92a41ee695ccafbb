"use strict";

// What an editor relies on beyond the requests of a plain session: its paths, its lists, restarts.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const { relative } = require("node:path");
const { test } = require("node:test");
const { pathToFileURL } = require("node:url");
const { Session, atEntry, folderWith, source } = require("./session");

const count = source("count.asm");
const greet = source("greet.asm");

test("configuration may come all at once, without waiting for responses", async (t) => {
  const session = await Session.open(t, { supportsInvalidatedEvent: true, clientID: "vscode" });
  const invalidations = session.record("invalidated");
  const processes = session.record("process");
  await session.begin("launch", { type: "draig", __sessionId: "1", program: count.file });
  const [stop] = await Promise.all([
    session.waitForEvent("stopped"),
    session.breakAt(count.file, { line: count.line("decb"), column: 1 }),
    session.ask("setFunctionBreakpoints", { breakpoints: [] }),
    session.ask("setDataBreakpoints", { breakpoints: [] }),
    session.ask("setInstructionBreakpoints", { breakpoints: [] }),
    session.ask("setExceptionBreakpoints", { filters: [], filterOptions: [] }),
    session.ask("configurationDone"),
    session.ask("threads"),
  ]);
  assert.equal(stop.body.reason, "breakpoint");
  assert.deepEqual(processes, [{ name: count.file, startMethod: "launch", pointerSize: 16 }]);
  await session.breakAt(count.file);
  await session.ask("threads");
  assert.deepEqual(invalidations, []);
  await session.until("invalidated", "evaluate", { expression: "poke total 1", context: "repl" });
});

test("paths come back as the editor spells them", async (t) => {
  const name = "my game (v2)+é/count-1.asm";
  const folder = folderWith(t, { [`real/${name}`]: count.text });
  fs.symlinkSync(`${folder}/real`, `${folder}/link`);
  const program = `${folder}/link/${name}`;
  for (const [pathFormat, path] of [["path", program], ["uri", pathToFileURL(program).href]]) {
    const session = await atEntry(t, { program }, { pathFormat });
    const [set] = await session.breakAt(path, { line: count.line("adda") });
    assert.equal((await session.stopAfter("continue")).line, count.line("adda"));
    for (const { source } of [set, session.frames[0]]) {
      assert.deepEqual([decodeURIComponent(source.path), source.sourceReference], [decodeURIComponent(path), undefined]);
    }
  }
});

test("a breakpoint in another project's file of the same name is not set", async (t) => {
  const session = await atEntry(t);
  const [set] = await session.breakAt(`${folderWith(t, { "count.asm": count.text })}/count.asm`, { line: 4 });
  assert.deepEqual([set.verified, set.message.includes(count.file)], [false, true]);
});

test("a breakpoint keeps its id and its count when another is added", async (t) => {
  const session = await atEntry(t);
  const counted = { line: count.line("adda"), hitCondition: "3" };
  const [before] = await session.breakAt(count.file, counted, { line: count.line("decb") });
  await session.stopAfter("continue");
  const [, after] = await session.breakAt(count.file, { line: count.line("idle") }, counted);
  assert.deepEqual((await session.stopAfter("continue")).hitBreakpointIds, [before.id]);
  assert.deepEqual([after.id, await session.evaluate("a")], [before.id, "$03 (3)"]);
});

test("a restart assembles the source again, and a broken one ends the session", async (t) => {
  const folder = folderWith(t, { "src/main.asm": " include a.i\n org $4000\n lda #N+M\n bra *\n", "src/inc/a.i": "N equ 1\n" });
  const settings = { cwd: relative(process.cwd(), `${folder}/src`), program: "main.asm", includeDirs: "inc", defines: ["M=16"], stopOnEntry: true };
  const session = await atEntry(t, settings);
  await session.stopAfter("next");
  assert.equal(await session.evaluate("a"), "$11 (17)");

  fs.writeFileSync(`${folder}/src/inc/a.i`, "N equ 2\n");
  for (const [args, value] of [[undefined, "$12 (18)"], [{ arguments: { ...settings, defines: "M=32" } }, "$22 (34)"]]) {
    await session.begin("restart", args);
    assert.equal((await session.stopAfter("configurationDone")).line, 3);
    await session.stopAfter("next");
    assert.equal(await session.evaluate("a"), value);
  }
  fs.writeFileSync(`${folder}/src/inc/a.i`, " oops\n");
  await Promise.all([session.waitForEvent("terminated"), assert.rejects(session.send("restart"), /a\.i:1: unknown/)]);
});

test("a raw file starts at its address, and terminate ends it", async (t) => {
  const program = `${folderWith(t, { "loop.bin": Buffer.from("4c20fd", "hex") })}/loop.bin`;
  const session = await atEntry(t, { program, address: "$2000" });
  assert.equal(session.frames[0].instructionPointerReference, "0x2000");
  const ends = session.record("terminated");
  await session.ask("terminate");
  await session.ask("terminate");
  await assert.rejects(session.send("threads"), /no session/);
  assert.equal(ends.length, 1);
  await session.ask("disconnect");
});

test("threads, modules and sources are announced as they come and go", async (t) => {
  const session = await Session.open(t);
  const [threads, modules, sources] = ["thread", "module", "loadedSource"].map((event) => session.record(event));
  await session.begin("launch", { cwd: __dirname });
  await session.ask("setFunctionBreakpoints", { breakpoints: [{ name: "ticker:nap" }] });
  await session.stopAfter("configurationDone");
  await session.ask("setFunctionBreakpoints", { breakpoints: [] });
  const alive = () => threads.reduce((ids, { reason, threadId }) =>
    reason === "started" ? [...ids, threadId] : ids.filter((id) => id !== threadId), []).sort();
  const listed = async () => (await session.ask("threads")).threads.map((thread) => thread.id).sort();
  assert.deepEqual(alive(), await listed());

  await session.stopAfter("evaluate", { expression: `launch ${greet.file}`, context: "repl" });
  assert.deepEqual(alive(), await listed());
  assert.deepEqual([threads.at(-1).reason, modules.at(-1).module.name, sources.at(-1).source.path], ["started", "Greet", greet.file]);
  const { threadId } = threads.at(-1);
  await session.stopAfter("evaluate", { expression: "run seconds 1", context: "repl" });
  assert.deepEqual(alive(), await listed());
  assert.ok(!alive().includes(threadId));
});

test("a memory view hears of changes, and may write in part", async (t) => {
  const session = await atEntry(t, {}, { supportsMemoryEvent: true });
  await session.ask("readMemory", { memoryReference: "0x4010", count: 16 });
  const write = { memoryReference: "0xFFFE", data: Buffer.from([1, 2, 3]).toString("base64") };
  await assert.rejects(session.send("writeMemory", write), /ends at/);
  assert.equal((await session.ask("readMemory", { memoryReference: "065534", count: 2 })).data, "AAA=");
  const [event, { bytesWritten }] = await Promise.all([
    session.waitForEvent("memory"), session.ask("writeMemory", { ...write, allowPartial: true }),
  ]);
  assert.deepEqual([event.body.memoryReference, bytesWritten], ["0x4010", 2]);
});

test("stepping over a module's F$Exit ends the session with its status", async (t) => {
  const session = await atEntry(t, { program: greet.file });
  await session.breakAt(greet.file, { line: greet.line("F$Exit") });
  const { threadId } = await session.stopAfter("continue");
  assert.equal((await session.until("exited", "next", { threadId })).exitCode, 7);
});
