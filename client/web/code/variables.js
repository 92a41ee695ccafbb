/**
 * The variables of a frame. In C they are its locals and then the globals, as a tree. Otherwise
 * they are the labelled data of its program.
 */

import { h } from "../ui/dom.js";
import { bytesOf, digits } from "../ui/format.js";
import { ROW } from "../ui/rows.js";

const MOST_VARIABLES = 200;
const MOST_PARTS = 100;

/**
 * @typedef {object} Variable
 * @property {string} name
 * @property {string} text
 * @property {string} [kind]
 * @property {string} [type]
 * @property {number} [address]
 * @property {string} [space]
 * @property {string} [expression]
 * @property {number} [members]
 * @property {number} [elements]
 * @property {Variable[]} [parts] Read only while it is open.
 */

/** @param {number} byte */
function character(byte) {
    const code = byte & 0x7f; // OS-9 marks the end of a name with the top bit.
    const escape = { 0: "\\0", 10: "\\n", 13: "\\r" }[code] ?? `\\x${digits(code, 2)}`;
    return code >= 0x20 && code < 0x7f ? String.fromCharCode(code) : escape;
}

/** @param {any} variable A row of symbols.variables. */
function dataText({ data, width, size, is_text }) {
    const bytes = bytesOf(data);
    const more = bytes.length < size ? " …" : "";
    if (is_text) {
        return `"${[...bytes].map(character).join("")}"${more}`;
    }
    /** @type {string[]} */
    const elements = data.toUpperCase().match(new RegExp(`.{1,${2 * width}}`, "g")) ?? [];
    return elements.length === 1
        ? `$${elements[0]} (${parseInt(elements[0], 16)})`
        : elements.join(" ") + more;
}

export class Variables {
    #page;
    /** @type {Set<string | undefined>} The expressions whose parts are shown. */
    #opened = new Set();

    /** @param {import("../app/view.js").Page} page */
    constructor(page) {
        this.#page = page;
    }

    /**
     * Reads the variables, and returns their rows.
     * @param {any} frame A frame of stack.backtrace.
     * @param {{pid?: number, cpu?: number}} owner Whose stack it is.
     */
    async draw(frame, owner) {
        const read =
            frame.language === "c"
                ? this.#readC({ ...owner, frame: frame.level })
                : this.#readLabels({ address: frame.site, space: frame.space, cpu: owner.cpu });
        // The methods fail where there are no symbols, which means that there is nothing to show.
        return this.#drawRows(await read.catch(() => []), 0, frame.space);
    }

    /**
     * @param {object} place
     * @returns {Promise<Variable[]>}
     */
    async #readLabels(place) {
        /** @type {{variables: any[]}} */
        const { variables } = await this.#page.call("symbols.variables", place);
        return variables
            .slice(0, MOST_VARIABLES)
            .map((row) => ({ name: row.name, address: row.address, text: dataText(row) }));
    }

    /** @param {object} scope */
    async #readC(scope) {
        const [locals, globals] = await Promise.all([
            this.#page.call("stack.variables", scope),
            this.#page.call("stack.variables", { ...scope, globals: true }),
        ]);
        const returned = locals.returned ? [{ ...locals.returned, name: "(returned)" }] : [];
        const variables = [...returned, ...locals.variables, ...globals.variables];
        return this.#readParts(variables.slice(0, MOST_VARIABLES), scope);
    }

    /**
     * @param {Variable[]} variables
     * @param {object} scope
     */
    async #readParts(variables, scope) {
        for (const variable of variables.filter(({ expression }) => this.#opened.has(expression))) {
            const { expression } = variable;
            const params = { ...scope, expression, language: "c", parts: MOST_PARTS };
            const { parts } = await this.#page.call("expr.evaluate", params).catch(() => ({}));
            variable.parts = await this.#readParts(parts ?? [], scope);
        }
        return variables;
    }

    /**
     * @param {Variable[]} variables
     * @param {number} depth
     * @param {string} frameSpace
     * @returns {HTMLElement[]}
     */
    #drawRows(variables, depth, frameSpace) {
        return variables.flatMap((variable) => {
            const { name, kind, type, text, address, expression, parts } = variable;
            const canOpen = expression && (variable.members || variable.elements);
            const onclick = () => {
                if (canOpen) {
                    this.#opened[parts ? "delete" : "add"](expression);
                    this.#page.refresh();
                } else if (address !== undefined) {
                    this.#page.open("memory", { address, space: variable.space ?? frameSpace });
                }
            };
            const row = h(
                "div",
                {
                    ...ROW,
                    class: "row variable",
                    style: `--depth: ${depth}`,
                    title: [kind, type, name, "=", text].filter(Boolean).join(" "),
                    "aria-expanded": canOpen ? String(Boolean(parts)) : undefined,
                    onclick,
                },
                h("span", { class: kind === "global" ? "string" : "name" }, name),
                h("span", { class: "value" }, text),
            );
            return [row, ...this.#drawRows(parts ?? [], depth + 1, frameSpace)];
        });
    }
}
