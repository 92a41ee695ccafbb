/**
 * Makes sure that the reason for a crash shows in the editor. If a stop comes soon after Continue,
 * VS Code fetches the call stack twice, keeps a frame of the first copy selected, and so leaves the
 * reason out. Selecting the top frame again mends that.
 */
"use strict";

const vscode = require("vscode");

const DELAY_MS = 250;

/** @returns {vscode.DebugAdapterTracker} */
function createDebugAdapterTracker() {
    let isNewException = false;
    /** @type {NodeJS.Timeout | undefined} */
    let timer;
    const selectTopFrame = () => {
        isNewException = false;
        vscode.commands.executeCommand("workbench.action.debug.callStackTop");
    };
    return {
        onDidSendMessage({ event, command, body }) {
            if (event === "stopped") {
                isNewException = body.reason === "exception";
                clearTimeout(timer);
            } else if (command === "stackTrace" && isNewException) {
                clearTimeout(timer);
                timer = setTimeout(selectTopFrame, DELAY_MS);
            }
        },
        onWillStopSession: () => clearTimeout(timer),
    };
}

function registerExceptions() {
    const factory = { createDebugAdapterTracker };
    return [vscode.debug.registerDebugAdapterTrackerFactory("draig", factory)];
}

module.exports = { registerExceptions };
