/** The view of memory as hex and text, in any address space. */

import { h, patch } from "../ui/dom.js";
import { bytesOf, digits, hex, sentence } from "../ui/format.js";

const COLUMNS = 16;
const ROW_PIXELS = 20; // --row in the theme

/**
 * Returns the bytes of a partial memory.read, with undefined for each one that is not mapped.
 * @param {any} result
 * @returns {(number | undefined)[]}
 */
function bytesWithHoles({ data, rest = [] }) {
    return [{ data }, ...rest].flatMap((stretch) =>
        stretch.data === undefined
            ? Array(stretch.length).fill(undefined)
            : [...bytesOf(stretch.data)],
    );
}

class MemoryPanel {
    #page;
    #find = h("input", {
        class: "mono",
        "aria-label": "Address",
        placeholder: "Address or expression",
        onkeydown: (event) => event.key === "Enter" && this.#submit(),
    });
    #space = h("input", {
        class: "mono space",
        "aria-label": "Address space",
        title: "cpu, physical, system or pid:N",
        list: "spaces",
        placeholder: "cpu",
        onchange: () => this.#submit(),
    });
    #dump = h("div", {
        class: "scroll dump mono",
        role: "group",
        "aria-label": "Bytes",
        tabindex: 0,
        onkeydown: (event) => this.#onKey(event),
    });
    #details = h("div", { class: "statusbar" });

    /** @type {import("../app/view.js").Place | undefined} A place that is still to be evaluated. */
    #wanted;
    #shownSpace = "cpu";
    #first = 0;
    #selected = 0;
    #wheel = 0;
    /** The bytes at the last two moments, by address, to pick out those that have changed. */
    #seen = { cycles: -1, now: new Map(), before: new Map() };

    /** @param {import("../app/view.js").Page} page */
    constructor(page) {
        this.#page = page;
        const spaces = ["cpu", "physical", "system", "pid:2"].map((value) =>
            h("option", { value }),
        );
        this.element = h(
            "div",
            { class: "column memory-view" },
            h(
                "div",
                { class: "toolbar" },
                this.#find,
                h("label", { class: "dim" }, "in", this.#space),
                h("datalist", { id: "spaces" }, spaces),
            ),
            this.#dump,
            this.#details,
        );
        this.#dump.addEventListener("wheel", (event) => this.#onWheel(event), { passive: true });
        new ResizeObserver(page.refresh).observe(this.#dump);
    }

    get #length() {
        return COLUMNS * Math.max(1, Math.floor((this.#dump.clientHeight - 8) / ROW_PIXELS));
    }

    get #spaceSize() {
        return this.#shownSpace === "physical" ? 1 << 22 : 1 << 16;
    }

    #submit() {
        this.#wanted = { address: this.#find.value || 0, space: this.#space.value || "cpu" };
        this.#page.refresh();
    }

    /** @param {import("../app/view.js").Place} place */
    select(place) {
        this.#wanted = place;
        this.#find.value = typeof place.address === "number" ? hex(place.address) : place.address;
    }

    /** @param {number} first */
    #scrollTo(first) {
        const bounded = Math.max(0, Math.min(first, this.#spaceSize - this.#length));
        this.#first = bounded - (bounded % COLUMNS);
    }

    /** @param {number} address */
    #moveTo(address) {
        this.#selected = Math.max(0, Math.min(address, this.#spaceSize - 1));
        const lowest = this.#selected - this.#length + COLUMNS;
        this.#scrollTo(Math.min(Math.max(this.#first, lowest), this.#selected));
        this.#page.refresh();
    }

    /** @param {KeyboardEvent} event */
    #onKey(event) {
        /** @type {Record<string, number>} */
        const moves = {
            ArrowLeft: -1,
            ArrowRight: 1,
            ArrowUp: -COLUMNS,
            ArrowDown: COLUMNS,
            PageUp: -this.#length,
            PageDown: this.#length,
        };
        if (event.key in moves) {
            event.preventDefault();
            this.#moveTo(this.#selected + moves[event.key]);
        }
    }

    /** @param {WheelEvent} event */
    #onWheel(event) {
        this.#wheel += event.deltaY / ROW_PIXELS;
        this.#scrollTo(this.#first + COLUMNS * Math.trunc(this.#wheel));
        this.#wheel %= 1;
        this.#page.refresh();
    }

    /** @param {import("../app/view.js").Place} place */
    async #goTo({ address, space = "cpu" }) {
        const found = await this.#page.call("expr.evaluate", {
            expression: String(address),
            space,
        });
        this.#shownSpace = this.#space.value = found.space ?? "cpu";
        this.#selected = found.value & (this.#spaceSize - 1);
        this.#scrollTo(this.#selected);
        this.#seen = { cycles: -1, now: new Map(), before: new Map() };
    }

    async refresh() {
        const wanted = this.#wanted;
        this.#wanted = undefined;
        if (wanted) {
            await this.#page.attempt(() => this.#goTo(wanted));
        }
        const first = this.#first;
        const params = {
            address: first,
            length: this.#length,
            space: this.#shownSpace,
            partial: true,
        };
        try {
            const bytes = bytesWithHoles(await this.#page.call("memory.read", params));
            this.#drawDump(first, bytes);
            await this.#drawDetails(bytes[this.#selected - first]);
        } catch (error) {
            patch(this.#dump, h("p", { class: "empty" }, sentence(error)));
            patch(this.#details);
        }
    }

    /**
     * @param {number} first
     * @param {(number | undefined)[]} bytes
     */
    #drawDump(first, bytes) {
        const { cycles } = this.#page.status;
        const before = cycles === this.#seen.cycles ? this.#seen.before : this.#seen.now;
        this.#seen = { cycles, before, now: new Map(bytes.map((byte, i) => [first + i, byte])) };
        /**
         * @param {number} address
         * @param {(byte: number) => string} write
         * @param {string} hole
         */
        const cell = (address, write, hole) => {
            const byte = bytes[address - first];
            const hasChanged = before.has(address) && before.get(address) !== byte;
            const attributes = {
                class: hasChanged ? "changed" : !byte && "dim",
                "aria-current": address === this.#selected && "true",
                onclick: () => this.#moveTo(address),
            };
            return h("span", attributes, byte === undefined ? hole : write(byte));
        };
        /** @param {number} byte */
        const character = (byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : ".");
        const width = this.#shownSpace === "physical" ? 6 : 4;
        const rows = [];
        for (let start = first; start < first + bytes.length; start += COLUMNS) {
            const addresses = Array.from({ length: COLUMNS }, (_, i) => start + i);
            rows.push(
                h(
                    "div",
                    {},
                    h("span", { class: "address" }, digits(start, width)),
                    h(
                        "span",
                        { class: "hex" },
                        addresses.map((a) => cell(a, (b) => digits(b, 2), "··")),
                    ),
                    h(
                        "span",
                        {},
                        addresses.map((a) => cell(a, character, " ")),
                    ),
                ),
            );
        }
        patch(this.#dump, rows);
    }

    /** @param {number | undefined} byte */
    async #drawDetails(byte) {
        const page = this.#page;
        const place = { address: this.#selected, space: this.#shownSpace };
        const { symbol } = await page.call("symbols.lookup", place).catch(() => ({}));
        const value = byte === undefined ? "" : ` = ${hex(byte, 2)} (${byte})`;
        /**
         * @param {string} label
         * @param {() => unknown} action
         */
        const button = (label, action) =>
            h("button", { onclick: () => page.attempt(action) }, label);
        patch(
            this.#details,
            h("span", { class: "mono" }, hex(place.address), value),
            h("span", { class: "mono name spacer" }, symbol),
            button("Go to last write", () => page.goToWrite(place)),
            button("Watch", async () => {
                const { id } = await page.call("break.add", {
                    ...place,
                    kind: "write",
                    owner: "web",
                });
                page.notify(`Watchpoint ${id} stops at a write to ${hex(place.address)}.`);
            }),
            button("As code", () => page.open("code", place)),
            button("As graphics", () => page.open("graphics", place)),
        );
    }
}

/** @type {import("../app/view.js").View} */
export const memoryView = {
    id: "memory",
    title: "Memory",
    interval: 250,
    create: (page) => new MemoryPanel(page),
};
