/** Shows a listing with its breakpoints. It holds a window of rows, which scrolling extends. */

import { h, patch } from "../ui/dom.js";
import { ROW, rowList } from "../ui/rows.js";

const ROWS_BEFORE = 40;
const WINDOW_ROWS = 140;
const EDGE_PIXELS = 60; // scrolling this near to an end moves the window

/** @typedef {import("./listings.js").Listing} Listing */
/** @typedef {import("./listings.js").Row} Row */

export class CodePane {
    element = rowList("Code", "listing mono");
    #page;
    /** @type {Listing | undefined} */
    #listing;
    /** @type {Row[]} */
    #rows = [];
    /** @type {any[]} */
    #breakpoints = [];
    /** @type {{key: number, kind: string} | undefined} */
    #mark;
    #reads = 0;

    /** @param {import("../app/view.js").Page} page */
    constructor(page) {
        this.#page = page;
        this.element.addEventListener("scroll", () => this.#followScroll());
    }

    get isEmpty() {
        return this.#rows.length === 0;
    }

    /**
     * Shows a row of a listing. The window stays as it is if the row is well inside it.
     * @param {Listing} listing
     * @param {number} key
     * @param {string} kind The row's class: current, caller or found.
     * @param {boolean} reveals Whether to scroll to the row.
     */
    async show(listing, key, kind, reveals) {
        const index = this.#rows.findIndex((row) => row.key === key);
        const isInside = index >= 0 && index < WINDOW_ROWS - ROWS_BEFORE;
        const stays = listing.id === this.#listing?.id && !this.isEmpty && (isInside || !reveals);
        let rows = stays ? await listing.read(this.#rows[0].key, 0, WINDOW_ROWS) : [];
        const moves = !stays || (reveals && !rows.some((row) => row.key === key));
        if (moves) {
            rows = await listing.read(key, ROWS_BEFORE, WINDOW_ROWS);
        }
        this.#reads++;
        this.#listing = listing;
        this.#rows = rows;
        this.#mark = { key, kind };
        this.#draw();
        if (moves || reveals) {
            this.#reveal(key, moves);
        }
    }

    /** Takes away the mark, as a running machine is at no one row. */
    unmark() {
        this.#mark = undefined;
        this.#draw();
    }

    /** @param {any[]} breakpoints They are drawn by the next `show` or `unmark`. */
    setBreakpoints(breakpoints) {
        this.#breakpoints = breakpoints.filter(({ kind }) => kind === "exec");
    }

    /** @param {number} key */
    #elementOf(key) {
        return /** @type {HTMLElement | null} */ (
            this.element.querySelector(`[data-key="${key}"]`)
        );
    }

    /**
     * @param {number} key
     * @param {boolean} always Scroll even if the row is in sight.
     */
    #reveal(key, always) {
        const { scrollTop, clientHeight } = this.element;
        const top = this.#elementOf(key)?.offsetTop ?? 0;
        if (
            always ||
            top < scrollTop + EDGE_PIXELS / 3 ||
            top > scrollTop + clientHeight - EDGE_PIXELS
        ) {
            this.element.scrollTop = top - clientHeight / 3;
        }
    }

    /** Moves the window, if an end of it is near, and keeps the rows in sight where they are. */
    async #followScroll() {
        const { scrollTop, scrollHeight, clientHeight } = this.element;
        const isAtEnd = scrollTop + clientHeight > scrollHeight - EDGE_PIXELS;
        const isAtStart = scrollTop < EDGE_PIXELS;
        if (
            !this.#listing ||
            isAtStart === isAtEnd ||
            (isAtEnd && this.#rows.length < WINDOW_ROWS)
        ) {
            return;
        }
        const anchor = this.#rows[isAtStart ? 0 : ROWS_BEFORE].key;
        const read = ++this.#reads;
        const rows = await this.#listing
            .read(anchor, isAtStart ? ROWS_BEFORE : 0, WINDOW_ROWS)
            .catch(() => []);
        if (read === this.#reads && rows.some((row) => row.key === anchor)) {
            const above = () => this.#elementOf(anchor)?.offsetTop ?? 0;
            const distance = this.element.scrollTop - above();
            const focused = this.element.querySelector(":focus")?.getAttribute("data-key");
            this.#rows = rows;
            this.#draw();
            this.element.scrollTop = above() + distance;
            this.#elementOf(Number(focused ?? NaN))?.focus({ preventScroll: true });
        }
    }

    /** @param {Row} row */
    async #toggleBreakpoint(row) {
        const present = this.#breakpoints.filter(row.holds);
        for (const { id } of present) {
            await this.#page.call("break.remove", { id });
        }
        if (present.length === 0) {
            await this.#page.call("break.add", { ...(await row.breakAt?.()), owner: "web" });
        }
    }

    /** @param {Row} row */
    #drawGutter(row) {
        const present = this.#breakpoints.filter(row.holds);
        if (!row.breakAt && present.length === 0) {
            return h("span", { class: "gutter" }, row.margin);
        }
        const attributes = {
            class: `gutter ${present.some(({ enabled }) => enabled) ? "" : "off"}`,
            "aria-label": `Breakpoint at ${row.margin}`,
            "aria-pressed": String(present.length > 0),
            "data-action": true,
            tabindex: -1,
            onclick: () => this.#page.attempt(() => this.#toggleBreakpoint(row)),
        };
        return h("button", attributes, row.margin);
    }

    #draw() {
        const lines = this.#rows.map((row) => {
            const kind = row.key === this.#mark?.key ? this.#mark.kind : undefined;
            const attributes = { ...ROW, class: kind, "aria-current": kind && "true" };
            return h(
                "div",
                { ...attributes, "data-key": row.key },
                h("div", { class: "label name" }, row.label && `${row.label}:`),
                h("div", { class: "line" }, this.#drawGutter(row), row.content()),
            );
        });
        patch(this.element, lines);
    }
}
