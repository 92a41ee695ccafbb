"use strict";

// The protocol's own test client, with short cuts for what every test does.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { DebugClient } = require("@vscode/debugadapter-testsupport");

const build = process.env.DRAIG_BUILD ?? path.join(__dirname, "..", "..", "build");

class Session extends DebugClient {
  constructor() {
    super(path.join(build, "draig"), "dap", "draig");
    this.defaultTimeout = 120000;
    this.written = { stdout: "", console: "", important: "" };
    this.on("output", ({ body }) => (this.written[body.category] += body.output));
  }

  // The adapter must end by itself, and well: that is where a sanitizer reports.
  static async open(test, settings = {}) {
    const session = new Session();
    await session.start();
    const adapter = session._adapterProcess;
    adapter.stderr.pipe(process.stderr);
    const ended = new Promise((resolve) => adapter.on("exit", resolve));
    test.after(async () => {
      adapter.stdin.end();
      assert.equal(await ended, 0);
    });
    session.capabilities = await session.ask("initialize", { adapterID: "draig", ...settings });
    return session;
  }

  async ask(command, args) {
    return (await this.send(command, args)).body;
  }

  // The bodies of such events from now on.
  record(event) {
    const bodies = [];
    this.on(event, ({ body }) => bodies.push(body));
    return bodies;
  }

  // Sends a request, and gives the body of the event that it leads to.
  async until(event, command, args) {
    const [heard] = await Promise.all([this.waitForEvent(event), this.send(command, args)]);
    return heard.body;
  }

  begin(command, args) {
    return this.until("initialized", command, args);
  }

  async stopAfter(command, args) {
    const stop = await this.until("stopped", command, { threadId: this.threadId, ...args });
    this.threadId = stop.threadId;
    this.frames = (await this.ask("stackTrace", { threadId: stop.threadId })).stackFrames;
    return { ...stop, line: this.frames[0].line };
  }

  async breakAt(file, ...breakpoints) {
    return (await this.ask("setBreakpoints", { source: { path: file }, breakpoints })).breakpoints;
  }

  async scope(name, level = 0) {
    const { scopes } = await this.ask("scopes", { frameId: this.frames[level].id });
    return scopes.find((scope) => scope.name === name).variablesReference;
  }

  async read(variablesReference, page = {}) {
    const { variables } = await this.ask("variables", { variablesReference, ...page });
    return Object.fromEntries(variables.map((variable) => [variable.name, variable]));
  }

  async value(scope, name, level = 0) {
    return (await this.read(await this.scope(scope, level)))[name].value;
  }

  async evaluate(expression, context = "repl") {
    return (await this.ask("evaluate", { expression, context, frameId: this.frames[0].id })).result;
  }
}

// A source beside this file, and the number of its first line that holds some text.
function source(name) {
  const file = fs.realpathSync(path.join(__dirname, name));
  const text = fs.readFileSync(file, "utf8");
  const lines = text.replace(/ +/g, " ").split("\n");
  return { file, text, line: (part) => lines.findIndex((line) => line.includes(part)) + 1 };
}

async function atEntry(test, settings = {}, editor = {}) {
  const session = await Session.open(test, editor);
  await session.begin("launch", { program: source("count.asm").file, stopOnEntry: true, ...settings });
  assert.equal((await session.stopAfter("configurationDone")).reason, "entry");
  return session;
}

// A folder for one test, holding these files.
function folderWith(test, files) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "draig-")));
  test.after(() => fs.rmSync(folder, { recursive: true }));
  for (const [name, contents] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), contents);
  }
  return folder;
}

module.exports = { Session, atEntry, folderWith, source };
