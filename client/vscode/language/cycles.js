/** Works out from its text how many cycles a line of assembly takes. */
"use strict";

const { splitLine } = require("./line");

/**
 * What tools/generate.js makes from the emulator's tables. A pair of cycle counts is for the 6809
 * and for the 6309's native mode. The names of modes and indexed forms are those of opcodes.h.
 *
 * @typedef {object} Opcode
 * @property {number} code
 * @property {string} mode
 * @property {number[]} cycles
 *
 * @typedef {object} Instruction
 * @property {string} mnemonic Its main one, if it has two.
 * @property {string} operation
 * @property {string} register The one in its mnemonic, or "NONE".
 * @property {boolean} is6309
 * @property {Opcode[]} opcodes
 *
 * @typedef {object} InstructionSet
 * @property {Record<string, Instruction>} instructions By mnemonic.
 * @property {Record<string, number[]>} indexCycles
 * @property {number} indirectCycles
 */

/** @typedef {{least: number, most: number}} Span `most` is Infinity if there is no limit. */

/** The most cycles that depend on the data, as pairs. */
const DATA_CYCLES = new Map([
    ["rti", [9, 11]], // The entire state is pulled if E is set.
    ["sync", [Infinity, Infinity]],
    ["cwai", [Infinity, Infinity]],
    ["tfm", [Infinity, Infinity]],
    ["muld", [2, 2]],
    ["divd", [3, 3]],
    ["divq", [3, 3]],
]);

/** @param {InstructionSet} set @param {string} operation As it is written. */
function findInstruction(set, operation) {
    const name = operation.toLowerCase() === "os9" ? "swi2" : operation.toLowerCase();
    return Object.hasOwn(set.instructions, name) ? set.instructions[name] : undefined;
}

/** Gives NaN for anything but a plain number. @param {string} text */
function numberOf(text) {
    const [, sign, digits] = /^(-?)(\$[\dA-F]+|\d+)$/.exec(text) ?? [];
    return digits ? Number(digits.replace("$", "0x")) * (sign ? -1 : 1) : NaN;
}

/** An offset's size may depend on a symbol. @param {string} offset @param {boolean} isIndirect */
function offsetForms(offset, isIndirect) {
    const smallest = isIndirect ? "OFFSET8" : "OFFSET5";
    const value = numberOf(offset);
    if (offset.startsWith("<") || (value && value >= -128 && value < 128)) {
        return ["OFFSET8"]; // A 5-bit offset takes as long.
    }
    if (offset.startsWith(">") || value) {
        return ["OFFSET16"];
    }
    return value === 0 ? ["NO_OFFSET", smallest] : ["NO_OFFSET", smallest, "OFFSET16"];
}

/** Returns the indexed forms that an operand may be assembled to. @param {string} operand */
function indexForms(operand) {
    const [, offset, before, base, after] =
        /^\[?(?:(.*),)?(-*)(X|Y|U|S|W|PCR?)(\+*)\]?$/.exec(operand) ?? [];
    const step = before?.length || after?.length;
    if (!base) {
        return operand.startsWith("[") ? ["EXTENDED"] : [];
    }
    if (base.startsWith("PC")) {
        return { "<": ["PC8"], ">": ["PC16"] }[offset?.[0]] ?? ["PC8", "PC16"];
    }
    if (base === "W") {
        return [step ? "W_INCREMENT" : offset ? "W_OFFSET16" : "W_NO_OFFSET"];
    }
    if (step) {
        return [`${before ? "DECREMENT" : "INCREMENT"}${Math.min(step, 2)}`];
    }
    if (!offset || /^[ABDEFW]$/.test(offset)) {
        return [offset || "NO_OFFSET"];
    }
    return offsetForms(offset, operand.startsWith("["));
}

/** A push or pull takes a cycle for each byte. @param {string} operand */
function listCycles(operand) {
    if (operand.startsWith("#")) {
        return [0, 12];
    }
    const names = new Set(operand.replace(/\bD\b/, "A,B").split(","));
    return [[...names].reduce((sum, name) => sum + (/^(A|B|CC|DP)$/.test(name) ? 1 : 2), 0)];
}

/** An address is direct if DP is known to hold its high byte. @param {string} address */
function addressModes(address) {
    if (/^\[|,-*(X|Y|U|S|W|PCR?)\+*$/.test(address)) {
        return /INDEXED/;
    }
    return { "#": /IMMEDIATE/, "<": /DIRECT/, ">": /EXTENDED/ }[address[0]] ?? /DIRECT|EXTENDED/;
}

/**
 * Returns the cycles that may be added to an opcode's own. An opcode that the operand rules out
 * gets an empty list.
 * @param {InstructionSet} set @param {Instruction} instruction @param {Opcode} opcode
 * @param {string} operand @param {number} column Of a pair.
 */
function extraCycles(set, instruction, { mode }, operand, column) {
    const address = mode.startsWith("MASK") ? operand.replace(/^[^,]*,/, "") : operand;
    if (/IMMEDIATE|DIRECT|INDEXED|EXTENDED/.test(mode) && !addressModes(address).test(mode)) {
        return [];
    }
    if (mode.endsWith("INDEXED")) {
        const indirection = address.startsWith("[") ? set.indirectCycles : 0;
        return indexForms(address).map((form) => set.indexCycles[form][column] + indirection);
    }
    if (mode === "RELATIVE16" && instruction.operation === "branch") {
        return column === 0 && instruction.mnemonic !== "lbrn" ? [0, 1] : [0]; // if it is taken
    }
    return mode === "LIST" ? listCycles(operand) : [0];
}

/**
 * Returns the cycles on a 6809 and in native mode, or undefined if the line is no instruction.
 * @param {InstructionSet} set @param {string} line @returns {Span[] | undefined}
 */
function lineCycles(set, line) {
    const fields = splitLine(line);
    const instruction = findInstruction(set, fields.operation.text);
    if (!instruction) {
        return undefined;
    }
    const operand = fields.operand.text.toUpperCase().replace(/\s/g, "");
    const spans = [0, 1].map((column) => {
        const totals = instruction.opcodes.flatMap((opcode) =>
            extraCycles(set, instruction, opcode, operand, column).map(
                (extra) => opcode.cycles[column] + extra,
            ),
        );
        const more = DATA_CYCLES.get(instruction.operation)?.[column] ?? 0;
        return { least: Math.min(...totals), most: Math.max(...totals) + more };
    });
    return Number.isFinite(spans[0].least) ? spans : undefined;
}

/** @param {Span} span */
function spanText({ least, most }) {
    return least === most ? `${least}` : most === Infinity ? `${least}+` : `${least}–${most}`;
}

module.exports = { findInstruction, lineCycles, spanText };
