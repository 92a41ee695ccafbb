"use strict";

const vscode = require("vscode");

const adapter = {
  createDebugAdapterDescriptor() {
    const path = vscode.workspace.getConfiguration("draig").get("path");
    return new vscode.DebugAdapterExecutable(path, ["dap"]);
  },
};

// With no launch.json, F5 debugs the file in the editor.
const defaults = {
  resolveDebugConfiguration(folder, configuration) {
    const thisFile = { name: "Debug this file", program: "${file}", stopOnEntry: true };
    const chosen = configuration.request ? {} : { type: "draig", request: "launch", ...thisFile };
    return { cwd: folder?.uri.fsPath, ...configuration, ...chosen };
  },
};

exports.activate = (context) => {
  context.subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory("draig", adapter),
    vscode.debug.registerDebugConfigurationProvider("draig", defaults),
  );
};
