/** The toolbar that says which memory is drawn, and how. An empty field is as the screen has it. */

import { fill, h } from "../ui/dom.js";
import { hex } from "../ui/format.js";

const MOST_BLOCKS = 256;

/**
 * @param {string} name
 * @param {string} title
 */
function numberField(name, title) {
    return h("input", { name, title, type: "number", min: 1, class: "mono" });
}

/**
 * @param {string} name
 * @param {string} label
 * @param {[string, string][]} options Each is a value and its text.
 */
function choice(name, label, options) {
    const items = options.map(([value, text]) => h("option", { value }, text));
    return h("select", { name, "aria-label": label, title: label }, items);
}

/** @param {HTMLInputElement | HTMLSelectElement} field */
function numberIn(field) {
    return field.value === "" ? undefined : Number(field.value);
}

export class GraphicsForm {
    #address = h("input", {
        name: "address",
        class: "mono",
        "aria-label": "Address",
        title: "An address or an expression. Leave it empty to follow the screen.",
        placeholder: "The screen",
    });
    #space = h("input", {
        name: "space",
        class: "mono",
        "aria-label": "Address space",
        title: "cpu, physical, system or pid:N",
    });
    #mode = choice("mode", "Mode", [["", "The screen's mode"]]);
    #colourSet = choice("colour_set", "The VDG's colour set", [
        ["", "CSS as it is"],
        ["0", "CSS 0"],
        ["1", "CSS 1"],
    ]);
    #width = numberField("width", "The bytes in a row");
    #stride = numberField("stride", "The bytes from the start of one row to the next");
    #rows = numberField("rows", "The rows in a block");
    #count = numberField("count", "How many blocks follow each other, such as sprites");
    #zoom = choice("zoom", "Zoom", [
        ["", "Fit"],
        ["1", "1×"],
        ["2", "2×"],
        ["4", "4×"],
        ["8", "8×"],
    ]);
    /** @type {{name: string, chip: string, summary: string, rows: number}[]} */
    #modes = [];

    /** @param {() => void} onChange */
    constructor(onChange) {
        /** @type {(text: string, field: HTMLElement) => HTMLElement} */
        const label = (text, field) => h("label", {}, h("span", { class: "dim" }, text), field);
        this.#count.placeholder = "1";
        this.element = h(
            "div",
            { class: "toolbar", onchange: onChange },
            h("div", {}, this.#address, label("in", this.#space), this.#mode, this.#colourSet),
            h(
                "div",
                {},
                label("Width", this.#width),
                label("Stride", this.#stride),
                label("Rows", this.#rows),
                label("Blocks", this.#count),
                this.#zoom,
            ),
        );
    }

    get hasModes() {
        return this.#modes.length > 0;
    }

    /** @param {any} result Of screen.modes. */
    setModes({ modes }) {
        this.#modes = modes;
        const groups = [...new Set(this.#modes.map(({ chip }) => chip))].map((chip) => {
            const options = this.#modes
                .filter((mode) => mode.chip === chip)
                .map(({ name, summary }) => h("option", { value: name }, `${name}: ${summary}`));
            return h("optgroup", { label: chip }, options);
        });
        fill(this.#mode, this.#mode.options[0], groups);
    }

    /** @param {import("../app/view.js").Place} place */
    setPlace({ address, space = "cpu" }) {
        this.#address.value = typeof address === "number" ? hex(address) : address;
        this.#space.value = space;
    }

    get count() {
        return Math.max(1, Math.min(Math.floor(numberIn(this.#count) ?? 1), MOST_BLOCKS));
    }

    /** It is undefined if the picture is to fit its panel. */
    get zoom() {
        return numberIn(this.#zoom);
    }

    /** Returns the parameters of screen.memory for one block. */
    params() {
        const address = this.#address.value.trim() || undefined;
        return {
            address,
            space: address && (this.#space.value.trim() || undefined),
            mode: this.#mode.value || undefined,
            colour_set: numberIn(this.#colourSet),
            width: numberIn(this.#width),
            stride: numberIn(this.#stride),
            rows: numberIn(this.#rows),
        };
    }

    /**
     * Shows in each empty field what the daemon chose for it.
     * @param {any} result Of screen.memory.
     */
    showChoices({ space = "cpu", mode, width, stride, rows }) {
        this.#space.placeholder = space;
        this.#width.placeholder = width;
        this.#stride.placeholder = stride;
        this.#rows.placeholder = String(rows / this.count);
        this.#mode.options[0].text = `The screen's mode${this.#mode.value ? "" : ` (${mode})`}`;
        this.#colourSet.hidden = this.#modes.find(({ name }) => name === mode)?.chip !== "VDG";
    }
}
