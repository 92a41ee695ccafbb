/** Lists and tables that the keyboard can move through. */

import { h } from "./dom.js";

const PAGE_ROWS = 10;

/** @type {Record<string, number>} */
const MOVES = {
    ArrowDown: 1,
    ArrowUp: -1,
    PageDown: PAGE_ROWS,
    PageUp: -PAGE_ROWS,
    Home: -Infinity,
    End: Infinity,
};

/** Give these attributes to each row of a `rowList`. */
export const ROW = { "data-row": true, tabindex: -1 };

/**
 * @param {HTMLElement} list
 * @param {KeyboardEvent} event
 */
function moveOrPress(list, event) {
    const rows = /** @type {HTMLElement[]} */ ([
        ...list.querySelectorAll("[data-row]:not([hidden])"),
    ]);
    const target = /** @type {HTMLElement} */ (event.target);
    const index = rows.findIndex((row) => row.contains(target));
    if (event.key in MOVES && !target.matches("input:not([type=checkbox]), select")) {
        const marked = rows.findIndex((row) => row.matches("[aria-selected=true], [aria-current]"));
        const next = index < 0 ? marked : index + MOVES[event.key];
        rows[Math.max(0, Math.min(next, rows.length - 1))]?.focus();
        event.preventDefault();
    } else if ((event.key === "Enter" || event.key === " ") && target === rows[index]) {
        (target.querySelector("[data-action]") ?? target).dispatchEvent(
            new MouseEvent("click", { bubbles: true }),
        );
        event.preventDefault();
    }
}

/**
 * Makes a scrolling list that is one stop of the Tab key. The arrow keys move between its rows, and
 * Enter or Space clicks a row, or the element in it that has the attribute `data-action`.
 * @param {string} label
 */
export function rowList(label, classes = "") {
    const list = h("div", {
        class: `scroll ${classes}`,
        role: "group",
        "aria-label": label,
        tabindex: 0,
    });
    list.addEventListener("keydown", (event) => moveOrPress(list, event));
    return list;
}

/**
 * Makes a table. A heading that starts with `>` is that of a column of numbers.
 * @param {string[]} headings
 * @param {HTMLElement[]} rows
 */
export function table(headings, rows) {
    const cells = headings.map((text) =>
        h("th", { class: text.startsWith(">") && "number" }, text.replace(/^>/, "")),
    );
    return h("table", {}, h("thead", {}, h("tr", {}, cells)), h("tbody", {}, rows));
}

/**
 * Makes a button that looks like a link. Its click does not reach the row that it is in.
 * @param {string} text
 * @param {() => unknown} action
 * @param {import("./dom.js").Attributes} [attributes]
 */
export function link(text, action, attributes = {}) {
    /** @param {Event} event */
    const onclick = (event) => {
        event.stopPropagation();
        action();
    };
    return h("button", { class: "link", onclick, ...attributes }, text);
}
