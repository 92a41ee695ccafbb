/** Shows the picture of any moment of history over the live one, without moving the machine. */

import { canvasOf } from "../graphics/picture.js";
import { h } from "../ui/dom.js";

/** How long the pointer must rest before a quick picture is replaced by the exact one. */
const REST_MILLISECONDS = 200;

export class Preview {
    element = h("canvas", { id: "preview", hidden: true });
    #page;
    /** @type {number | undefined} */
    #wanted;
    #isDrawing = false;
    #restTimer = 0;

    /** @param {import("../app/view.js").Page} page */
    constructor(page) {
        this.#page = page;
    }

    /**
     * Shows a cycle's picture. Far back in history, that of a slightly earlier moment comes first.
     * @param {number} cycles
     */
    show(cycles) {
        if (cycles !== this.#wanted) {
            this.#wanted = cycles;
            this.#catchUp(true);
        }
    }

    /**
     * Of the cycles that are asked for while one is being drawn, only the last follows.
     * @param {boolean} quick As for screen.picture.
     */
    async #catchUp(quick) {
        clearTimeout(this.#restTimer);
        const cycles = this.#wanted;
        if (this.#isDrawing || cycles === undefined) {
            return;
        }
        this.#isDrawing = true;
        // A machine with no screen has no picture, and its timeline works without one.
        const result = await this.#page.call("screen.picture", { cycles, quick }).catch(() => {});
        this.#isDrawing = false;
        if (result) {
            this.#draw(result.picture);
        }
        if (cycles !== this.#wanted) {
            this.#catchUp(true);
        } else if (quick && result?.cycles < cycles) {
            this.#restTimer = window.setTimeout(() => this.#catchUp(false), REST_MILLISECONDS);
        }
    }

    /** @param {import("../graphics/picture.js").Picture} picture */
    #draw(picture) {
        const { width, rows, row_height } = picture;
        const height = rows * row_height;
        Object.assign(this.element, { width, height, hidden: this.#wanted === undefined });
        const context = /** @type {CanvasRenderingContext2D} */ (this.element.getContext("2d"));
        context.imageSmoothingEnabled = false;
        context.drawImage(canvasOf(picture), 0, 0, width, height);
    }

    /** Uncovers the live picture. */
    end() {
        this.#wanted = undefined;
        this.element.hidden = true;
    }
}
