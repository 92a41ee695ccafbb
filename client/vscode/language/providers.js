/** Help in the editor: hovers, completions, and the cycles of the selection in the status bar. */
"use strict";

const fs = require("node:fs");
const vscode = require("vscode");
const { LANGUAGES, isAssembly } = require("./association");
const { findInstruction, lineCycles, spanText } = require("./cycles");
const { describe } = require("./descriptions");
const { cyclesText, instructionHelp } = require("./help");
const { nameAt, splitLine } = require("./line");

/** @typedef {import("./cycles").InstructionSet} InstructionSet */

const MAX_LINES_SUMMED = 10000;

/** @param {number} line @param {import("./line").Field} field */
function rangeOf(line, { start, end }) {
    return new vscode.Range(line, start, line, end);
}

/** @param {InstructionSet} set @returns {vscode.HoverProvider} */
function hovers(set) {
    return {
        provideHover(document, position) {
            const { text } = document.lineAt(position);
            const { operation } = splitLine(text);
            const range = rangeOf(position.line, operation);
            const instruction = findInstruction(set, operation.text);
            return instruction && range.contains(position)
                ? new vscode.Hover(instructionHelp(instruction, lineCycles(set, text)), range)
                : undefined;
        },
    };
}

/** @param {InstructionSet} set @returns {vscode.CompletionItemProvider} */
function completions(set) {
    return {
        provideCompletionItems(document, position) {
            // The letter stands for what is about to be typed.
            const typed = document.lineAt(position).text.slice(0, position.character);
            const { operation } = splitLine(`${typed}x`);
            if (!operation.text || operation.end <= typed.length) {
                return undefined;
            }
            const isUpperCase = /^[A-Z]/.test(operation.text);
            return Object.entries(set.instructions).map(([name, instruction]) => ({
                label: isUpperCase ? name.toUpperCase() : name,
                kind: vscode.CompletionItemKind.Keyword,
                detail: describe(instruction).text,
                documentation: new vscode.MarkdownString(instructionHelp(instruction)),
            }));
        },
    };
}

/**
 * Says what a hover evaluates while debugging. VS Code's own guess cuts loop@ and my.count short.
 * @type {vscode.EvaluatableExpressionProvider}
 */
const expressions = {
    provideEvaluatableExpression(document, position) {
        const name = nameAt(document.lineAt(position).text, position.character);
        return name && new vscode.EvaluatableExpression(rangeOf(position.line, name));
    },
};

/** @param {InstructionSet} set @param {vscode.TextEditor} editor */
function selectedCycles(set, { document, selection }) {
    const { start, end } = selection;
    const last = end.character === 0 && end.line > start.line ? end.line - 1 : end.line;
    const count = last - start.line < MAX_LINES_SUMMED ? last - start.line + 1 : 0;
    const lines = Array.from({ length: count }, (_, i) => document.lineAt(start.line + i).text);
    return lines.map((line) => lineCycles(set, line)).filter((spans) => spans !== undefined);
}

/** @param {InstructionSet} set */
function registerCycleCount(set) {
    const item = vscode.window.createStatusBarItem("cycles", vscode.StatusBarAlignment.Right, 101);
    item.name = "6809 Cycles";
    const update = () => {
        const editor = vscode.window.activeTextEditor;
        const lines = editor && isAssembly(editor.document) ? selectedCycles(set, editor) : [];
        const totals = [0, 1].map((column) => ({
            least: lines.reduce((sum, spans) => sum + spans[column].least, 0),
            most: lines.reduce((sum, spans) => sum + spans[column].most, 0),
        }));
        item.text = `${spanText(totals[0])} cycles`;
        item.tooltip = `Run once each, the selected lines take ${cyclesText(totals)}.`;
        item[lines.length > 0 ? "show" : "hide"]();
    };
    update();
    return [
        item,
        vscode.window.onDidChangeActiveTextEditor(update),
        vscode.window.onDidChangeTextEditorSelection(update),
        vscode.workspace.onDidChangeTextDocument(update),
        vscode.workspace.onDidOpenTextDocument(update), // A change of language fires this too.
    ];
}

/** @param {string} tablePath The file that holds the InstructionSet. */
function registerHelp(tablePath) {
    const set = JSON.parse(fs.readFileSync(tablePath, "utf8"));
    return [
        vscode.languages.registerHoverProvider(LANGUAGES, hovers(set)),
        vscode.languages.registerEvaluatableExpressionProvider(LANGUAGES, expressions),
        // 6x09-assembly has completions of its own.
        vscode.languages.registerCompletionItemProvider("asm6809", completions(set)),
        ...registerCycleCount(set),
    ];
}

module.exports = { registerHelp };
