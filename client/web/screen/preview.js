/** Shows the picture of any moment of history over the live one, without moving the machine. */

import { canvasOf } from "../graphics/picture.js";
import { h } from "../ui/dom.js";

export class Preview {
    element = h("canvas", { id: "preview", hidden: true });
    #page;
    /** @type {number | undefined} */
    #wanted;
    #isDrawing = false;

    /** @param {import("../app/view.js").Page} page */
    constructor(page) {
        this.#page = page;
    }

    /**
     * Shows a cycle's picture. Of those asked for while one is being drawn, only the last follows.
     * @param {number} cycles
     */
    async show(cycles) {
        this.#wanted = cycles;
        if (this.#isDrawing) {
            return;
        }
        this.#isDrawing = true;
        for (let drawn; this.#wanted !== undefined && drawn !== this.#wanted;) {
            drawn = this.#wanted;
            // A machine with no screen has no picture, and its timeline works without one.
            await this.#draw(drawn).catch(() => {});
        }
        this.#isDrawing = false;
    }

    /** @param {number} cycles */
    async #draw(cycles) {
        const { picture } = await this.#page.call("screen.picture", { cycles });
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
