/** The view of any memory as graphics, in any mode and at any width. */

import { h, patch } from "../ui/dom.js";
import { hex, sentence } from "../ui/format.js";
import { GraphicsForm } from "./graphics_form.js";
import { canvasOf } from "./picture.js";

const PADDING = 10; // pixels, as .graphics-sheet has
const MOST_FITTED_ZOOM = 8;
const ZOOM_OF_BLOCKS = 2;

/**
 * A place in the whole picture, before it is cut into blocks.
 * @typedef {{column: number, y: number}} Spot A column of cells, and a row of pixels.
 */

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @type {(value: number, count: number) => number} */
const within = (value, count) => Math.max(0, Math.min(value, count - 1));

class GraphicsPanel {
    #page;
    #form;
    #sheet = h("div", {
        class: "scroll graphics-sheet",
        role: "group",
        "aria-label": "Memory as graphics",
        tabindex: 0,
        onkeydown: (event) => this.#onKey(event),
        onpointermove: (event) => this.#point(this.#spotAt(event)),
        onpointerleave: () => this.#point(undefined),
        onclick: (event) => this.#choose(this.#spotAt(event)),
    });
    #marker = h("div", { class: "marker" });
    #problem = h("p", { class: "empty scroll", hidden: true });
    #details = h("div", { class: "statusbar" });

    /** @type {any} The result of screen.memory that is shown. */
    #shown;
    /** @type {HTMLCanvasElement[]} */
    #blocks = [];
    /** @type {Spot} */
    #chosen = { column: 0, y: 0 };
    /** @type {Spot | undefined} */
    #pointed;

    /** @param {import("../app/view.js").Page} page */
    constructor(page) {
        this.#page = page;
        this.#form = new GraphicsForm(page.refresh);
        const parts = [this.#form.element, this.#sheet, this.#problem, this.#details];
        this.element = h("div", { class: "column graphics-view" }, parts);
        this.#sheet.append(this.#marker);
        new ResizeObserver(() => this.#layOut()).observe(this.element);
    }

    /** @param {import("../app/view.js").Place} place */
    select(place) {
        this.#form.setPlace(place);
        this.#chosen = { column: 0, y: 0 };
    }

    async #read() {
        const params = this.#form.params();
        const { count } = this.#form;
        if (count > 1) {
            const rows = params.rows ?? (await this.#page.call("screen.memory", params)).rows;
            params.rows = rows * count;
        }
        return { ...(await this.#page.call("screen.memory", params)), count };
    }

    async refresh() {
        if (!this.#form.hasModes) {
            this.#form.setModes(await this.#page.call("screen.modes"));
        }
        // A failure is shown below the toolbar, so that the user can correct what caused it.
        this.#shown = await this.#read().catch((error) => {
            this.#problem.textContent = sentence(error);
        });
        this.#problem.hidden = Boolean(this.#shown);
        this.#sheet.hidden = this.#details.hidden = !this.#shown;
        if (this.#shown) {
            this.#form.showChoices(this.#shown);
            this.#drawBlocks();
            this.#layOut();
        }
    }

    get #blockRows() {
        return this.#shown.picture.rows / this.#shown.count;
    }

    #drawBlocks() {
        const { picture, count } = this.#shown;
        const whole = canvasOf(picture);
        this.#blocks.splice(count).forEach((block) => block.remove());
        for (let i = 0; i < count; i++) {
            const block = (this.#blocks[i] ??= this.#sheet.appendChild(h("canvas")));
            Object.assign(block, { width: picture.width, height: this.#blockRows });
            block.getContext("2d")?.drawImage(whole, 0, -i * this.#blockRows);
        }
    }

    /** Most modes' pixels are two of the picture's each way, so a zoom goes in steps of a half. */
    #fittedZoom() {
        const { picture, count } = this.#shown;
        const across = (this.#sheet.offsetWidth - 2 * PADDING) / picture.width;
        const down = (this.#sheet.offsetHeight - 2 * PADDING) / (picture.rows * picture.row_height);
        const zoom = Math.min(across, count > 1 ? ZOOM_OF_BLOCKS : Math.max(down, 1));
        return zoom < 1 ? zoom : Math.min(Math.floor(2 * zoom) / 2, MOST_FITTED_ZOOM);
    }

    #layOut() {
        if (!this.#shown) {
            return;
        }
        const { picture } = this.#shown;
        const zoom = this.#form.zoom ?? this.#fittedZoom();
        for (const { style } of this.#blocks) {
            style.width = `${picture.width * zoom}px`;
            style.height = `${this.#blockRows * picture.row_height * zoom}px`;
            style.imageRendering = zoom < 1 ? "auto" : "pixelated";
        }
        this.#showSpot();
    }

    /**
     * @param {MouseEvent} event
     * @returns {Spot | undefined}
     */
    #spotAt({ target, clientX, clientY }) {
        const index = this.#blocks.findIndex((block) => block === target);
        if (index < 0 || !this.#shown) {
            return undefined;
        }
        const { picture, cell } = this.#shown;
        const box = this.#blocks[index].getBoundingClientRect();
        const x = ((clientX - box.left) / box.width) * picture.width;
        const rows = this.#blockRows;
        const y = within(Math.floor(((clientY - box.top) / box.height) * rows), rows);
        return { column: Math.floor(x / cell.width), y: index * rows + y };
    }

    /** @param {Spot | undefined} spot */
    #point(spot) {
        this.#pointed = spot;
        this.#showSpot();
    }

    /** @param {Spot | undefined} spot */
    #choose(spot) {
        this.#chosen = spot ? this.#bounded(spot) : this.#chosen;
        this.#point(undefined);
    }

    /** @param {Spot} spot */
    #bounded({ column, y }) {
        const { picture, cell } = this.#shown;
        return { column: within(column, picture.width / cell.width), y: within(y, picture.rows) };
    }

    /** The rows of pixels that share their bytes. Only the Dragon 128's cells have more bytes. */
    get #spotRows() {
        return this.#shown.cell.stride ? 1 : this.#shown.cell.rows;
    }

    /** @param {number} bytes */
    #moveStart(bytes) {
        const { address, space } = this.#shown;
        this.#form.setPlace({ address: Math.max(address + bytes, 0), space });
        this.#page.refresh();
    }

    /** @param {KeyboardEvent} event */
    #onKey(event) {
        const { cell, stride, rows } = this.#shown;
        const [right, down] = ARROWS[event.key] ?? [0, 0];
        if (event.key === "PageUp" || event.key === "PageDown") {
            this.#moveStart((event.key === "PageUp" ? -rows : rows) * stride);
        } else if (!(event.key in ARROWS)) {
            return;
        } else if (event.shiftKey) {
            this.#moveStart(right * cell.bytes + down * stride);
        } else {
            const { column, y } = this.#chosen;
            this.#choose({ column: column + right, y: y + down * this.#spotRows });
            this.#marker.scrollIntoView({ block: "nearest", inline: "nearest" });
        }
        event.preventDefault();
    }

    #showSpot() {
        if (this.#shown) {
            const spot = this.#bounded(this.#pointed ?? this.#chosen);
            this.#placeMarker(spot);
            this.#describe(spot);
        }
    }

    /** @param {Spot} spot */
    #placeMarker({ column, y }) {
        const { picture, cell } = this.#shown;
        const block = this.#blocks[Math.floor(y / this.#blockRows)];
        const { width, height } = block.getBoundingClientRect();
        const cellWidth = (cell.width * width) / picture.width;
        const rowHeight = height / this.#blockRows;
        const top = (y % this.#blockRows) - (y % this.#spotRows);
        Object.assign(this.#marker.style, {
            left: `${block.offsetLeft + column * cellWidth}px`,
            top: `${block.offsetTop + top * rowHeight}px`,
            width: `${cellWidth}px`,
            height: `${this.#spotRows * rowHeight}px`,
        });
    }

    /** @param {Spot} spot */
    #describe({ column, y }) {
        const page = this.#page;
        const { address, space = "cpu", width, stride, cell, data } = this.#shown;
        const row = Math.floor(y / cell.rows);
        const inRow = column * cell.bytes + (y % cell.rows) * cell.stride;
        const first = address + row * stride + inRow;
        const isLogical = space !== "physical" && !space.startsWith("module:");
        const place = { address: isLogical ? first & 0xffff : first, space };
        const start = 2 * (row * width + inRow);
        const value = data.slice(start, start + 2 * (cell.stride || cell.bytes));
        /** @type {(label: string, action: () => unknown, title?: string) => HTMLElement} */
        const button = (label, action, title) =>
            h("button", { title, onclick: () => page.attempt(action) }, label);
        patch(
            this.#details,
            h("output", { class: "mono" }, `${hex(place.address)} = $${value.toUpperCase()}`),
            h("span", { class: "dim spacer" }, `row ${row}, offset ${hex(first - address, 2)}`),
            button("Start here", () => this.#startAt(place), "Shift+arrow keys move the start"),
            button("Go to last write", () => page.goToWrite(place)),
            button("As hex", () => page.open("memory", place)),
        );
    }

    /** @param {import("../app/view.js").Place} place */
    #startAt(place) {
        this.select(place);
        this.#page.refresh();
    }
}

/** @type {import("../app/view.js").View} */
export const graphicsView = {
    id: "graphics",
    title: "Graphics",
    interval: 250,
    create: (page) => new GraphicsPanel(page),
};
