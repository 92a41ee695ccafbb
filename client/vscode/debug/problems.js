/** Shows assembly errors in Problems. A source that has been launched is checked at each save. */
"use strict";

const vscode = require("vscode");
const { isAssembly, isAssemblyPath } = require("../language/association");
const { splitLine } = require("../language/line");
const { checkSource } = require("./check_source");
const { draigPath } = require("./launching");

/** @typedef {import("./check_source").Problem} Problem */

/** Marks the statement without its label and comment. @param {Problem} problem */
async function diagnose({ source, line, message }) {
    const uri = vscode.Uri.file(source.path);
    const text = await vscode.workspace.openTextDocument(uri).then(
        (document) => (line <= document.lineCount ? document.lineAt(line - 1).text : ""),
        () => "",
    );
    const { operation, operand } = splitLine(text);
    const end = operand.text ? operand.end : operation.end;
    const range = new vscode.Range(line - 1, operation.text ? operation.start : 0, line - 1, end);
    const diagnostic = new vscode.Diagnostic(range, message, vscode.DiagnosticSeverity.Error);
    diagnostic.source = "Draig";
    return /** @type {[vscode.Uri, vscode.Diagnostic[]]} */ ([uri, [diagnostic]]);
}

class Problems {
    collection = vscode.languages.createDiagnosticCollection("draig");
    /** @type {vscode.DebugConfiguration | undefined} */
    #launched;
    #latestUpdate = 0;

    /** A slow check never replaces a later one. @param {Problem[] | Promise<Problem[]>} problems */
    async #show(problems) {
        const update = ++this.#latestUpdate;
        const entries = await Promise.all((await problems).map(diagnose));
        if (update === this.#latestUpdate) {
            this.collection.clear();
            this.collection.set(entries);
        }
    }

    /** @param {Problem[]} problems */
    async #report(problems) {
        await this.#show(problems);
        if (problems.length > 0) {
            await vscode.commands.executeCommand("workbench.actions.view.problems");
        }
    }

    /** @param {vscode.DebugSession} session @returns {vscode.DebugAdapterTracker} */
    createDebugAdapterTracker({ configuration }) {
        this.#launched = configuration;
        this.#show([]);
        return {
            onDidSendMessage: ({ event, body }) =>
                event === "draig.problems" && this.#report(body.problems),
        };
    }

    /** `daemonArgs` may hold options that the source needs. @param {vscode.TextDocument} saved */
    async checkAgain(saved) {
        const launched = this.#launched;
        if (isAssembly(saved) && isAssemblyPath(launched?.program) && !launched?.daemonArgs) {
            await this.#show(checkSource(draigPath(), { ...launched }));
        }
    }
}

function registerProblems() {
    const problems = new Problems();
    return [
        problems.collection,
        vscode.debug.registerDebugAdapterTrackerFactory("draig", problems),
        vscode.workspace.onDidSaveTextDocument((document) => problems.checkAgain(document)),
    ];
}

module.exports = { registerProblems };
