/** The commands that were typed before, which the Up and Down keys bring back. */

import { recall, remember } from "../ui/preferences.js";

const MOST_LINES = 200;

export class CommandHistory {
    /** @type {string[]} */
    #lines = recall("commands", []);
    #position = this.#lines.length;
    #unfinished = "";

    /** @param {string} line */
    add(line) {
        this.#lines = [...this.#lines.filter((old) => old !== line), line].slice(-MOST_LINES);
        this.#position = this.#lines.length;
        remember("commands", this.#lines);
    }

    /**
     * Returns the line to show next. Below the latest is the line that was being typed.
     * @param {number} direction -1 for an older line, and 1 for a newer one.
     * @param {string} shown
     */
    move(direction, shown) {
        if (this.#position === this.#lines.length) {
            this.#unfinished = shown;
        }
        this.#position = Math.max(0, Math.min(this.#position + direction, this.#lines.length));
        return this.#lines[this.#position] ?? this.#unfinished;
    }
}
