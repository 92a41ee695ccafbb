/**
 * Decides which files are 6809 assembly. If two extensions list a file extension, one of them loses
 * it. So this one lists none that others use, and takes only the files that nobody has claimed.
 */
"use strict";

const vscode = require("vscode");

/** Ours, and that of the extension 6x09-assembly. */
const LANGUAGES = ["asm6809", "asm6x09"];

/** @param {vscode.TextDocument} document */
function isAssembly(document) {
    return LANGUAGES.includes(document.languageId);
}

/** @param {unknown} path */
function isAssemblyPath(path) {
    return typeof path === "string" && /\.(asm|as|a|a09|s|defs)$/i.test(path);
}

function registerAssociation() {
    /** A file is taken once while it is open, so that the user can make it plain text again. */
    const seen = new WeakSet();

    /** @param {vscode.TextDocument} document */
    const claim = (document) => {
        const isFree = document.languageId === "plaintext" && !seen.has(document);
        seen.add(document);
        if (isFree && isAssemblyPath(document.uri.path)) {
            vscode.languages.setTextDocumentLanguage(document, "asm6809");
        }
    };
    vscode.workspace.textDocuments.forEach(claim);
    return [vscode.workspace.onDidOpenTextDocument(claim)];
}

module.exports = { LANGUAGES, isAssembly, isAssemblyPath, registerAssociation };
