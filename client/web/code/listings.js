/** Reads a stretch of source or of disassembly, as rows that the code pane can show alike. */

import { h } from "../ui/dom.js";
import { baseName, digits } from "../ui/format.js";
import { highlightAssembly, highlightSource } from "./highlight.js";

/**
 * @typedef {object} Row
 * @property {number} key Its line or its address.
 * @property {string} margin That key as it is shown.
 * @property {string} [label] A name to show above it.
 * @property {() => import("../ui/dom.js").Child[]} content
 * @property {() => Promise<object>} [breakAt] Gives its place for break.add, if it has code.
 * @property {(breakpoint: any) => boolean} holds
 */

/**
 * @typedef {object} Listing
 * @property {string} id Listings with the same id have the same keys.
 * @property {string} title
 * @property {(key: number, before: number, count: number) => Promise<Row[]>} read Reads rows from
 *     `before` rows ahead of a key.
 */

/**
 * @param {import("../app/view.js").Page} page
 * @param {string} file
 * @returns {Listing}
 */
export function sourceListing(page, file) {
    /**
     * @param {any} line
     * @returns {Row}
     */
    const toRow = ({ line, text, address, offset }) => ({
        key: line,
        margin: String(line),
        content: () => [h("span", { class: "text" }, highlightSource(file, text))],
        breakAt:
            (address ?? offset) === undefined
                ? undefined
                : async () => ({ address: `${file}:${line}` }),
        holds: (breakpoint) => breakpoint.file === file && breakpoint.line === line,
    });
    return {
        id: file,
        title: baseName(file),
        async read(key, before, count) {
            const first = Math.max(1, key - before);
            return (await page.call("source.list", { file, first, count })).lines.map(toRow);
        },
    };
}

/**
 * A breakpoint in a module follows the module to any address. That needs an expression for the
 * place, which there is not if the module's name is odd, or is also that of a label.
 * @param {import("../app/view.js").Page} page
 * @param {any} instruction
 * @param {string | undefined} space
 */
async function breakPlace(page, { address, module, offset }, space) {
    const inModule = { address: `${module}+${offset}` };
    const found = module && (await page.call("symbols.lookup", inModule).catch(() => undefined));
    return found && found.module === module && found.offset === offset
        ? inModule
        : { address, space };
}

/**
 * @param {import("../app/view.js").Page} page
 * @param {import("./code_view.js").Scope} scope
 * @returns {Listing}
 */
export function disassemblyListing(page, scope) {
    /**
     * @param {any} instruction
     * @returns {Row}
     */
    function toRow(instruction) {
        const { address, bytes, text, label, symbol, module, offset } = instruction;
        return {
            key: address,
            margin: digits(address, 4),
            label,
            content: () => [
                h("span", { class: "bytes" }, bytes.toUpperCase()),
                h("span", { class: "text" }, highlightAssembly(` ${text.replace(" ", "\t")}`)),
                h("span", { class: "place" }, symbol),
            ],
            breakAt: () => breakPlace(page, instruction, scope.space),
            holds: (breakpoint) =>
                breakpoint.space === "cpu" || !breakpoint.module
                    ? breakpoint.address === address
                    : breakpoint.module === module && breakpoint.offset === offset,
        };
    }
    const space = scope.space ?? "cpu";
    return {
        id: `${space} ${scope.cpu}`,
        title: space === "cpu" ? "" : space,
        async read(address, before, count) {
            const params = { ...scope, address, before, count };
            return (await page.call("code.disassemble", params)).instructions.map(toRow);
        },
    };
}
