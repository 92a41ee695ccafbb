/** Passes the host's keys and pasted text to the machine, while the canvas has the focus. */

import { characterOf, keysByPosition, keysBySymbol } from "./key_maps.js";

/** @typedef {{key: string} | {character: string}} Press The parameters of input.press. */

export class Keyboard {
    /** Whether keys go by their position, as games want, instead of by their symbol. */
    byPosition = false;

    #link;
    /** @type {Map<string, Press[]>} What each host key that is down has pressed. */
    #held = new Map();
    #hasPasted = false;

    /** @param {HTMLCanvasElement} canvas @param {import("./link.js").Link} link */
    constructor(canvas, link) {
        this.#link = link;
        canvas.addEventListener("keydown", (event) => this.#press(event));
        canvas.addEventListener("keyup", (event) => this.#release(event.code));
        canvas.addEventListener("blur", () => this.#releaseAll());
        document.addEventListener("paste", (event) => {
            if (document.activeElement === canvas) {
                this.#paste(event.clipboardData?.getData("text/plain") ?? "");
            }
        });
    }

    /** @param {KeyboardEvent} event @returns {Press[] | undefined} */
    #pressesFor(event) {
        const { machine } = this.#link;
        const character = this.byPosition ? undefined : characterOf(machine, event);
        if (character) {
            return [{ character }];
        }
        const keys = (this.byPosition ? keysByPosition : keysBySymbol)(machine, event);
        return keys?.map((key) => ({ key }));
    }

    /** @param {KeyboardEvent} event */
    #press(event) {
        if (event.metaKey) {
            this.#releaseAll(); // macOS reports no releases while Command is down.
            return;
        }
        const presses = event.defaultPrevented ? undefined : this.#pressesFor(event);
        if (!presses) {
            return;
        }
        event.preventDefault();
        if (!this.#isRunning()) {
            return;
        }
        if (event.key === "Escape" && this.#hasPasted) {
            this.#hasPasted = false;
            this.#link.call("input.type", { text: "", replace: true });
        }
        if (!event.repeat) {
            this.#release(event.code);
            this.#held.set(event.code, presses);
        }
        for (const press of presses.filter((each) => !event.repeat || "character" in each)) {
            this.#link.call("input.press", { ...press, repeat: event.repeat });
        }
    }

    /** @param {string} code */
    #release(code) {
        const presses = this.#held.get(code) ?? [];
        this.#held.delete(code);

        // Both Shift keys of the host are one key of the machine.
        const stillHeld = [...this.#held.values()].flat().map((press) => JSON.stringify(press));
        for (const press of [...presses].reverse()) {
            if (!stillHeld.includes(JSON.stringify(press))) {
                this.#link.call("input.press", { ...press, down: false });
            }
        }
    }

    #releaseAll() {
        for (const code of [...this.#held.keys()]) {
            this.#release(code);
        }
    }

    /** @param {string} text */
    #paste(text) {
        if (text && this.#isRunning()) {
            this.#hasPasted = true;
            this.#link.call("input.type", { text });
        }
    }

    #isRunning() {
        if (!this.#link.running) {
            this.#link.notify("The machine is stopped, so it takes no keys.", false);
        }
        return this.#link.running;
    }
}
