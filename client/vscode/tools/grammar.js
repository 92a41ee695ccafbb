/** Makes the TextMate grammar that colours assembly. Each of its rules matches a whole line. */
"use strict";

const { LABEL, NAME, NUMBER, OPERAND, OPERATION } = require("../language/line");

/** @param {string} name */
const scope = (name) => ({ name: `${name}.asm6809` });

/** @param {string} match @param {string} name */
const token = (match, name) => ({ match: `(?i)${match}`, ...scope(name) });

const REGISTERS = "a|b|d|e|f|w|q|v|x|y|u|s|dp|cc|pc|pcr";
const END_OF_NAME = String.raw`(?![\w.$@?])`;

/** A string between two copies of any character, which is a statement's fourth group. */
const DELIMITED = String.raw`(\S).*?(?:\4|$)${OPERAND}`;

const label = scope("entity.name.function");
const comment = scope("comment.line");
const operand = {
    patterns: [
        token(`'.'?|"[^"]*"`, "string.quoted"),
        token(NUMBER, "constant.numeric"),
        token(`(?:${REGISTERS})${END_OF_NAME}`, "variable.language.register"),
        token(String.raw`\\[\d*#]|\{\d+\}`, "variable.parameter"),
        token(String.raw`[FI]\$\w+`, "support.function"),
        token(NAME, "variable.other"),
        token(String.raw`[-+*/\\%&|!^~<>=#]`, "keyword.operator"),
    ],
};

/**
 * Makes the rule for some operations. Whatever follows their operand is a comment.
 * @param {string} operations @param {string} name Their scope.
 * @param {string} [operandPattern] @param {object} [operandRule]
 */
function statement(operations, name, operandPattern = "", operandRule = operand) {
    const operation = String.raw`((?:${operations})(?:(?<==)|(?=[\s;]|$)))`;
    const commentGroup = operandPattern === DELIMITED ? 5 : 4;
    return {
        match: String.raw`(?i)${LABEL}\s*${operation}\s*(${operandPattern})(.*)`,
        captures: { 1: label, 2: scope(name), 3: operandRule, [commentGroup]: comment },
    };
}

/** @param {import("../language/cycles").InstructionSet} set */
function makeGrammar({ instructions }) {
    /** @param {boolean} hasOperand */
    const mnemonics = (hasOperand) =>
        Object.keys(instructions)
            .filter((name) => (instructions[name].opcodes[0].mode !== "INHERENT") === hasOperand)
            .join("|");
    const directive = "keyword.control.directive";
    const text = scope("string.quoted");
    return {
        scopeName: "source.asm6809",
        patterns: [
            statement(mnemonics(false), "keyword.other.mnemonic"),
            statement(`${mnemonics(true)}|os9`, "keyword.other.mnemonic", OPERAND),
            statement("break|log", "keyword.other.mnemonic"), // These come with pragma emuext.
            statement("emod|endc|endif|else|endm|macro|struct|endstruct|ends", directive),
            statement(String.raw`fc[cnsz]|\.asci[isz]`, directive, DELIMITED, text),
            statement("use|include|includebin", directive, OPERAND, text),
            statement("nam|ttl|error|warning", directive, ".*", text),
            statement(OPERATION, directive, OPERAND),
            { match: `${LABEL}(.*)`, captures: { 1: label, 2: comment } },
            token(".+", "comment.line"),
        ],
    };
}

module.exports = { makeGrammar };
