/** The extension's entry point, which registers each of its parts. */
"use strict";

const { registerEdits } = require("./debug/edits");
const { registerExceptions } = require("./debug/exceptions");
const { registerLaunching } = require("./debug/launching");
const { Machines } = require("./debug/machines");
const { registerProblems } = require("./debug/problems");
const { registerAssociation } = require("./language/association");
const { registerHelp } = require("./language/providers");
const { registerOs9Tree } = require("./views/os9_tree");
const { registerScreenPanel } = require("./views/screen_panel");

/** @param {import("vscode").ExtensionContext} context */
exports.activate = (context) => {
    const machines = new Machines();
    context.subscriptions.push(
        ...machines.register(),
        ...registerLaunching(),
        ...registerProblems(),
        ...registerExceptions(),
        ...registerEdits(machines),
        ...registerAssociation(),
        ...registerHelp(context.asAbsolutePath("generated/instructions.json")),
        ...registerScreenPanel(machines, context.extensionUri),
        ...registerOs9Tree(machines),
    );
};
