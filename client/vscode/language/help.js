/** Writes the help for an instruction, in Markdown. */
"use strict";

const { spanText } = require("./cycles");
const { describe } = require("./descriptions");

/** @param {import("./cycles").Opcode} opcode */
function tableRow({ code, mode, cycles }) {
    const names = { PAIR: "registers", LIST: "registers", BIT: "direct", BLOCK: "registers" };
    const name = names[/** @type {keyof names} */ (mode)] ?? mode.replace(/^MASK_|\d+$/g, "");
    const more = /INDEXED|LIST|BLOCK/.test(mode) ? "+" : "";
    const hex = code.toString(16).toUpperCase().padStart(2, "0");
    const cells = [name.toLowerCase(), `$${hex}`, ...cycles.map((count) => count + more)];
    return `| ${cells.join(" | ")} |`;
}

/** @param {import("./cycles").Span[]} spans */
function cyclesText([usual, native]) {
    const differs = spanText(native) !== spanText(usual);
    const inNativeMode = differs ? `, or ${spanText(native)} in the 6309's native mode` : "";
    return `${spanText(usual)} cycles${inNativeMode}`;
}

/**
 * @param {import("./cycles").Instruction} instruction
 * @param {import("./cycles").Span[]} [spans] The cycles of the line that it is on.
 */
function instructionHelp(instruction, spans) {
    const { mnemonic, is6309, opcodes } = instruction;
    const { text, flags } = describe(instruction);
    const paragraphs = [
        `**${mnemonic.toUpperCase()}**${is6309 ? " (6309 only)" : ""}: ${text}`,
        `Flags changed: ${[...flags].join(" ") || "none"}`,
        spans && `This line takes ${cyclesText(spans)}.`,
        [
            "| Mode | Opcode | Cycles | Native |",
            "|:--|--:|--:|--:|",
            ...opcodes.map(tableRow),
        ].join("\n"),
    ];
    return paragraphs.filter(Boolean).join("\n\n");
}

module.exports = { cyclesText, instructionHelp };
