/** Starts debugging: it fills in the configuration, and tells VS Code how to run the adapter. */
"use strict";

const os = require("node:os");
const path = require("node:path");
const vscode = require("vscode");
const { findProgram } = require("./find_program");

const THIS_FILE = {
    type: "draig",
    request: "launch",
    name: "Debug this file",
    program: "${file}",
    stopOnEntry: true,
};

/** Returns the path of `draig`, or throws an error that tells the user what to do. */
function draigPath() {
    const setting = vscode.workspace.getConfiguration("draig").get("path", "");
    return findProgram(setting, process.env.PATH ?? "");
}

/** @param {Error} error */
async function offerSettings(error) {
    if (await vscode.window.showErrorMessage(error.message, "Open Settings")) {
        await vscode.commands.executeCommand("workbench.action.openSettings", "draig.path");
    }
}

/** @type {vscode.DebugConfigurationProvider} */
const configurations = {
    resolveDebugConfiguration(_folder, configuration) {
        try {
            draigPath();
        } catch (error) {
            offerSettings(/** @type {Error} */ (error));
            return undefined;
        }
        // With no launch.json the configuration is empty, and F5 debugs the file in the editor.
        const chosen = { ...configuration, ...(configuration.request ? {} : THIS_FILE) };
        // The adapter's default is false, because a script may be waiting for the session to end.
        return { stopOnExit: chosen.request === "launch", ...chosen };
    },

    /** The adapter does not know the workspace's folder, which `cwd` is relative to. */
    resolveDebugConfigurationWithSubstitutedVariables(folder, configuration) {
        const base = folder?.uri.fsPath ?? os.homedir();
        const cwd = path.resolve(base, configuration.cwd ?? "");
        const { tokenFile } = configuration;
        return { ...configuration, cwd, tokenFile: tokenFile && path.resolve(cwd, tokenFile) };
    },
};

function registerLaunching() {
    return [
        vscode.debug.registerDebugConfigurationProvider("draig", configurations),
        vscode.debug.registerDebugAdapterDescriptorFactory("draig", {
            createDebugAdapterDescriptor: () =>
                new vscode.DebugAdapterExecutable(draigPath(), ["dap"]),
        }),
    ];
}

module.exports = { draigPath, registerLaunching };
