/** Says which byte a pixel was drawn from, and goes to the instruction that drew it. */

import { placeName } from "../app/stops.js";
import { cssColour } from "../graphics/picture.js";
import { h, patch } from "../ui/dom.js";
import { hex } from "../ui/format.js";
import { iconButton } from "../ui/icons.js";
import { link } from "../ui/rows.js";

/** @type {Record<string, number[]>} A picture shows each line twice, so y moves by 2. */
const MOVES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -2], ArrowDown: [0, 2] };

/**
 * Returns the address of the byte that matters most: the character, or the half of a word that
 * holds the pixel's bits.
 * @param {any} pixel The result of screen.pixel.
 */
function byteOf({ address, length, bits }) {
    return length === 2 && bits < 0x100 ? address + 1 : address;
}

/**
 * Returns the bits of that byte which decide the pixel's colour.
 * @param {any} pixel
 */
function bitsOf({ bits, artifact }) {
    const own = bits < 0x100 ? bits : bits >> 8;
    return artifact ? (own | (own << 1) | (own >> 1)) & 0xff : own;
}

/** @param {any} pixel */
function describeSource({ kind, bits, palette, length }) {
    const mask = kind === "graphics" ? `bits %${bits.toString(2).padStart(8 * length, "0")}` : kind;
    return palette === undefined ? mask : `${mask} · palette ${palette}`;
}

/**
 * @param {any} write The result of history.who_wrote.
 * @param {any} pixel
 */
function describeWrite(write, pixel) {
    const value = hex(write.value, 2);
    if (write.by !== "instruction") {
        return `The ${write.by} wrote ${value}`;
    }
    const changesPixel = (write.value ^ write.previous) & bitsOf(pixel);
    const remark = changesPixel ? "" : ". No write in history changed this pixel.";
    return `${write.instruction} at ${placeName(write)} writes ${value}${remark}`;
}

export class PixelInspector {
    #page;
    #canvas;
    /** @type {{x: number, y: number} | undefined} */
    #point;

    marker = h("div", { class: "pixel-marker", hidden: true });
    card = h("div", {
        id: "pixel",
        role: "group",
        "aria-label": "Pixel",
        tabindex: 0,
        hidden: true,
        onkeydown: (event) => this.#onKey(event),
    });

    /**
     * @param {import("../app/view.js").Page} page
     * @param {HTMLCanvasElement} canvas
     */
    constructor(page, canvas) {
        this.#page = page;
        this.#canvas = canvas;
        page.on("running", () => this.close());
        page.on("stopped", () => this.close());
    }

    close() {
        this.#point = undefined;
        this.marker.hidden = this.card.hidden = true;
    }

    /**
     * Pauses the machine, and describes a pixel.
     * @param {{x: number, y: number}} point In the coordinates of screen.pixel.
     */
    async inspect(point) {
        const page = this.#page;
        if (page.status.running) {
            await page.call("exec.pause");
        }
        this.#point = point;
        const pixel = await page.call("screen.pixel", point);
        if (point === this.#point) {
            this.#draw(point, pixel);
        }
    }

    /**
     * @param {{x: number, y: number}} point
     * @param {any} pixel
     */
    async #goToWrite(point, pixel) {
        const place = {
            address: byteOf(pixel),
            space: "physical",
            bits: bitsOf(pixel),
            before: pixel.drawn_at || undefined,
        };
        const write = await this.#page.goToWrite(place);
        this.#point = point;
        this.#draw(point, pixel, write);
    }

    /**
     * @param {{x: number, y: number}} point
     * @param {any} pixel
     * @param {any} [write] The write that the machine has gone to.
     */
    #draw(point, pixel, write) {
        const page = this.#page;
        const { width, height } = this.#canvas;
        const hasByte = pixel.address !== undefined;
        const place = { address: byteOf(pixel), space: "physical" };
        const goToWrite = () => page.attempt(() => this.#goToWrite(point, pixel));
        patch(
            this.card,
            h("span", { class: "swatch", style: `background: ${cssColour(pixel.colour)}` }),
            h(
                "div",
                { class: "facts mono" },
                h(
                    "div",
                    {},
                    hasByte &&
                        link(hex(place.address, 5), () => page.open("memory", place), {
                            title: "Physical address",
                        }),
                    h("span", { class: "dim" }, ` pixel ${point.x}, ${point.y}`),
                ),
                h(
                    "div",
                    { class: !write && "dim" },
                    write ? describeWrite(write, pixel) : describeSource(pixel),
                ),
            ),
            hasByte &&
                !write &&
                h("button", { class: "primary", onclick: goToWrite }, "Go to last write"),
            iconButton("close", "Close", { onclick: () => this.close() }),
        );
        this.marker.style.left = `${(100 * (point.x + 0.5)) / width}%`;
        this.marker.style.top = `${(100 * (point.y + 0.5)) / height}%`;
        this.card.classList.toggle("above", point.y > 0.7 * height);
        this.marker.hidden = this.card.hidden = false;
    }

    /** @param {KeyboardEvent} event */
    #onKey(event) {
        const point = this.#point;
        if (event.key === "Escape") {
            this.close();
        } else if (event.key === "Enter" && event.target === this.card) {
            /** @type {HTMLElement | null} */ (this.card.querySelector(".primary"))?.click();
        } else if (event.key in MOVES && point) {
            event.preventDefault();
            const [right, down] = MOVES[event.key].map((step) => step * (event.shiftKey ? 16 : 1));
            const x = Math.max(0, Math.min(point.x + right, this.#canvas.width - 1));
            const y = Math.max(0, Math.min(point.y + down, this.#canvas.height - 1));
            this.#page.attempt(() => this.inspect({ x, y }));
        }
    }
}
