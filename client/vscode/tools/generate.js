/**
 * Writes the parts of the extension that come from the rest of Draig. Packaging runs it.
 *
 *     node tools/generate.js [FOLDER]
 */
"use strict";

const fs = require("node:fs");
const path = require("node:path");
const { makeGrammar } = require("./grammar");
const { readInstructionSet } = require("./instruction_set");

const folder = process.argv[2] ?? path.join(__dirname, "../generated");
const set = readInstructionSet();

fs.rmSync(path.join(folder, "machine"), { recursive: true, force: true });
fs.cpSync(path.join(__dirname, "../../web/machine"), path.join(folder, "machine"), {
    recursive: true,
});
fs.writeFileSync(path.join(folder, "instructions.json"), JSON.stringify(set));
fs.writeFileSync(path.join(folder, "grammar.json"), JSON.stringify(makeGrammar(set)));
