/** Reads the instruction set from the tables that the emulator and the assembler are built from. */
"use strict";

const fs = require("node:fs");
const path = require("node:path");

/**
 * Returns the groups of each match in a file of core, and fails if there is no match.
 * @param {string} file @param {RegExp} pattern
 */
function rowsOf(file, pattern) {
    const text = fs.readFileSync(path.join(__dirname, "../../../core", file), "utf8");
    const rows = [...text.matchAll(pattern)].map((match) => match.slice(1));
    if (rows.length === 0) {
        throw new Error(`core/${file} has nothing that matches ${pattern}`);
    }
    return rows;
}

/** @returns {import("../language/cycles").InstructionSet} */
function readInstructionSet() {
    /** @type {Record<string, import("../language/cycles").Instruction>} */
    const instructions = {};
    for (const [set, fields] of rowsOf("cpu/opcodes.def", /^(BOTH|HD6309) *\((.*)\)/gm)) {
        const [code, mnemonic, operation, register, mode, ...cycles] = fields.split(/, */);
        const is6309 = set === "HD6309";
        instructions[mnemonic] ??= { mnemonic, operation, register, is6309, opcodes: [] };
        const opcode = { code: Number(code), mode, cycles: cycles.map(Number) };
        instructions[mnemonic].opcodes.push(opcode);
    }
    for (const [alias, mnemonic] of rowsOf("asm/instruction.c", /\{"(\w+)", "(\w+)"\}/g)) {
        instructions[alias] = instructions[mnemonic];
    }
    const forms = rowsOf("cpu/opcodes.h", /\[INDEX_(\w+)\] = \{(\d+), (\d+)\}/g);
    const [[indirectCycles]] = rowsOf("cpu/opcodes.h", /INDEX_INDIRECT_CYCLES = (\d+)/g);
    return {
        instructions,
        indexCycles: Object.fromEntries(forms.map(([form, ...pair]) => [form, pair.map(Number)])),
        indirectCycles: Number(indirectCycles),
    };
}

module.exports = { readInstructionSet };
