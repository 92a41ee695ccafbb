/** The syntax of a line of assembly. The grammar is made from the same patterns. */
"use strict";

/** A label starts in the first column or ends with a colon. A line number may come before it. */
const WORD = String.raw`[^\s:;=*#]+`;
const LINE_NUMBER = String.raw`(?:\d+\s|(?!\d+\s))`;
const LABEL = String.raw`^${LINE_NUMBER}(\s*${WORD}:|${WORD}(?=[\s;=]|$)|(?=\s)(?!\s*${WORD}:))`;
const OPERATION = String.raw`=|[^\s;*#][^\s;]*`;

/** The first blank after an operand starts a comment, unless it is quoted or follows a comma. */
const OPERAND = String.raw`(?:'.'?|"[^"]*"|,\s*(?!;)|[^\s;])*`;

/** A name may hold characters that end a word in other languages: loop@, my.count and F$Exit. */
const NAME = String.raw`(?:[A-Za-z_.@?][\w.$@?]*|\d+[$@?][\w.$@?]*)`;
const NUMBER = String.raw`(?:(?:\$|0x|&H)[\dA-F]+|(?:&O|@|%)\d+|\d[\dA-F]*[HQ]?)(?![\w.$@?])`;

const STATEMENT = new RegExp(`${LABEL}\\s*(${OPERATION})?\\s*(${OPERAND})`, "d");

/** @typedef {{text: string, start: number, end: number}} Field Its text is "" if it is absent. */

/** @param {string} line @returns {{label: Field, operation: Field, operand: Field}} */
function splitLine(line) {
    const match = STATEMENT.exec(line);
    /** @param {number} group @param {boolean} exists */
    const field = (group, exists) => {
        const [start, end] = (exists && match?.indices?.[group]) || [line.length, line.length];
        return { text: line.slice(start, end), start, end };
    };
    const hasOperation = Boolean(match?.[2]);
    return {
        label: field(1, Boolean(match?.[1])),
        operation: field(2, hasOperation),
        operand: field(3, hasOperation),
    };
}

/**
 * Finds the name or register at a column of a line's label or operand.
 * @param {string} line @param {number} column @returns {Field | undefined}
 */
function nameAt(line, column) {
    const { label, operand } = splitLine(line);
    const field = [label, operand].find(({ start, end }) => start <= column && column < end);
    const tokens = field?.text.matchAll(new RegExp(`'.'?|"[^"]*"|${NUMBER}|(${NAME})`, "gi")) ?? [];
    for (const { 1: text, index = 0 } of tokens) {
        const start = (field?.start ?? 0) + index;
        if (text && start <= column && column < start + text.length) {
            return { text, start, end: start + text.length };
        }
    }
    return undefined;
}

module.exports = { LABEL, NAME, NUMBER, OPERAND, OPERATION, nameAt, splitLine };
