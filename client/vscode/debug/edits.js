/** Tells the adapter of edits as they are made, so that lines stay right before a file is saved. */
"use strict";

const vscode = require("vscode");
const { isAssembly } = require("../language/association");

const DELAY_MS = 100;

/** The adapter takes messages of up to 4 MB, and JSON may make a text several times longer. */
const MAX_CHARACTERS = 600000;

/** @param {import("./machines").Machines} machines */
function registerEdits(machines) {
    /** @type {Set<vscode.TextDocument>} */
    const changed = new Set();
    /** @type {NodeJS.Timeout | undefined} */
    let timer;

    const send = () => {
        for (const document of changed) {
            const text = document.isDirty && !document.isClosed ? document.getText() : undefined;
            const edit = {
                source: { path: document.uri.fsPath },
                text: text && text.length > MAX_CHARACTERS ? undefined : text,
            };
            for (const session of machines.sessions) {
                // This fails only if the session is ending, and then it does not matter.
                session.customRequest("draig.sourceEdited", edit).then(undefined, () => {});
            }
        }
        changed.clear();
    };

    /** @param {vscode.TextDocument} document */
    const note = (document) => {
        const isSource = isAssembly(document) || document.languageId === "c";
        if (isSource && document.uri.scheme === "file" && machines.sessions.length > 0) {
            changed.add(document);
            clearTimeout(timer);
            timer = setTimeout(send, DELAY_MS);
        }
    };

    return [
        vscode.workspace.onDidChangeTextDocument(({ document }) => note(document)),
        vscode.workspace.onDidSaveTextDocument(note),
        new vscode.Disposable(() => clearTimeout(timer)),
    ];
}

module.exports = { registerEdits };
