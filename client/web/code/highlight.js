/** Colours a line of assembly or C. It looks at that line alone, so it may miss a long comment. */

import { h } from "../ui/dom.js";

const ASSEMBLY_LINE = /^([^\s;*]*)(\s*)([^\s;*]*)(\s*)((?:"[^"]*"|'.|[^\s;])*)(.*)$/s;
const TAKES_TEXT = /^(fc[cns]|ttl|nam|error|warning)$/i;
const TAKES_NOTHING = new RegExp(
    "^(rt[si]|nop|abx|daa|mul|sexw?|sync|swi[23]?|emod|end[cm]|else|p(sh|ul)[su]w|" +
        "(as[lr]|clr|com|dec|inc|ls[lr]|neg|ro[lr]|tst)[abdefw])$",
    "i",
);
const C_KEYWORDS =
    "break case char const continue default do else enum extern for goto if int long return " +
    "short signed sizeof static struct switch typedef union unsigned void volatile while";
const C_TOKEN = new RegExp(
    String.raw`(//.*|/\*.*?(?:\*/|$)|^\s*\*(?:[ /].*|$))|("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')|` +
        String.raw`(^\s*#\s*\w+|\b(?:${C_KEYWORDS.replaceAll(" ", "|")})\b)`,
);

/**
 * @param {string} kind
 * @param {string | undefined} text
 */
function token(kind, text) {
    return text ? h("span", { class: kind }, text) : undefined;
}

/** @param {string} text */
export function highlightAssembly(text) {
    if (/^\s*[*;]/.test(text)) {
        return [token("comment", text)];
    }
    const [, label, gap, mnemonic, space, operand, rest] = ASSEMBLY_LINE.exec(text) ?? [];
    const start = [token("name", label), gap, token("keyword", mnemonic), space];
    if (TAKES_TEXT.test(mnemonic)) {
        return [...start, token("string", operand + rest)];
    }
    return TAKES_NOTHING.test(mnemonic)
        ? [...start, token("comment", operand + rest)]
        : [...start, operand, token("comment", rest)];
}

/** @param {string} text */
function highlightC(text) {
    const kinds = ["", "comment", "string", "keyword"];
    return text.split(C_TOKEN).map((part, i) => (i % 4 ? token(kinds[i % 4], part) : part));
}

/**
 * @param {string} file
 * @param {string} text
 */
export function highlightSource(file, text) {
    return /\.(c|h|cc|cpp)$/i.test(file) ? highlightC(text) : highlightAssembly(text);
}
