/** The registers, with those that the last run changed picked out. They can be edited in place. */

import { h, patch } from "../ui/dom.js";
import { digits } from "../ui/format.js";

const REGISTERS_6809 = ["a", "b", "d", "x", "y", "u", "s", "pc", "dp", "cc"];
const REGISTERS_6309 = [
    "a",
    "b",
    "d",
    "e",
    "f",
    "w",
    "x",
    "y",
    "u",
    "s",
    "pc",
    "v",
    "dp",
    "md",
    "cc",
];
const BYTES = new Set(["a", "b", "e", "f", "dp", "md", "cc"]);
const FLAGS = [
    "Entire",
    "FIRQ mask",
    "Half carry",
    "IRQ mask",
    "Negative",
    "Zero",
    "Overflow",
    "Carry",
];

/** @typedef {Record<string, number | undefined>} Values */

export class Registers {
    element = h("div", { class: "registers mono" });
    #page;
    /** @type {Values} */
    #values = {};
    /** @type {Values} Those of the stop before. */
    #previous = {};
    #cycles = -1;
    #subject = "";

    /** @param {import("../app/view.js").Page} page */
    constructor(page) {
        this.#page = page;
    }

    /**
     * @param {Values} values A register that is missing is shown as unknown.
     * @param {object | undefined} owner The `pid` or `cpu` for cpu.set, if they can be edited.
     */
    show(values, owner) {
        const { cycles, cpu } = this.#page.status;
        const subject = JSON.stringify(owner ?? null);
        if (!owner || subject !== this.#subject) {
            this.#previous = values;
        } else if (cycles !== this.#cycles) {
            this.#previous = this.#values;
        }
        this.#values = values;
        this.#cycles = cycles;
        this.#subject = subject;
        const names = cpu === "6309" ? REGISTERS_6309 : REGISTERS_6809;
        patch(
            this.element,
            names.map((name) => this.#drawRegister(name, owner)),
            this.#drawFlags(),
        );
    }

    /**
     * @param {string} name
     * @param {object | undefined} owner
     */
    #drawRegister(name, owner) {
        const value = this.#values[name];
        const width = BYTES.has(name) ? 2 : 4;
        const text = value === undefined ? "·".repeat(width) : digits(value, width);
        const field = h("input", {
            class: value !== this.#previous[name] && "changed",
            style: `--digits: ${width}`,
            value: text,
            readonly: !owner,
            spellcheck: "false",
            title: value === undefined ? "Not known in this frame" : `${value} in decimal`,
            onfocus: (event) => event.target.select(),
            // Resetting lets the field follow its `value` attribute again.
            onblur: (event) => event.target.form.reset(),
            onkeydown: (event) => event.key === "Escape" && event.target.blur(),
        });
        /** @param {SubmitEvent} event */
        const onsubmit = (event) => {
            event.preventDefault();
            const input = /** @type {HTMLInputElement} */ (document.activeElement);
            const typed = input.value.trim();
            input.blur();
            if (owner && typed !== text) {
                const wanted = /^[0-9a-f]+$/i.test(typed) ? `$${typed}` : typed;
                this.#page.attempt(() => this.#page.call("cpu.set", { ...owner, [name]: wanted }));
            }
        };
        return h("form", { onsubmit }, h("label", {}, h("span", {}, name.toUpperCase()), field));
    }

    #drawFlags() {
        const { cc = 0 } = this.#values;
        const flipped = cc ^ (this.#previous.cc ?? cc);
        const flags = FLAGS.map((title, i) => {
            const bit = 0x80 >> i;
            const classes = [cc & bit && "set", flipped & bit && "changed"].filter(Boolean);
            return h("span", { class: classes.join(" "), title }, "EFHINZVC"[i]);
        });
        return h("div", { class: "flags" }, flags);
    }
}
