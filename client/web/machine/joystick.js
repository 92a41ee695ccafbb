/** One of the machine's joysticks, which the mouse, the arrow keys or a gamepad may move. */

/** @typedef {{x: number, y: number, buttons: number}} Position `x` and `y` go from 0 to 1. */

/** @type {Position} */
export const CENTRE = { x: 0.5, y: 0.5, buttons: 0 };

/** A guest may look at the buttons only 20 times a second, so each state lasts for this long. */
const LEAST_BUTTON_MILLISECONDS = 80;

/** Sends positions one at a time. A slow link skips movements, but never a press or a release. */
export class PositionSender {
    #link;
    #transmit;
    /** @type {Position[]} */
    #waiting = [];
    /** @type {Position} */
    #latest = CENTRE;
    #sent = CENTRE;
    #buttonsSince = 0;
    #isBusy = false;

    /**
     * @param {import("./link.js").Link} link
     * @param {(position: Position) => Promise<unknown>} transmit
     */
    constructor(link, transmit) {
        this.#link = link;
        this.#transmit = transmit;
    }

    /** @param {Position} position */
    move(position) {
        const isPress = (position.buttons & ~this.#latest.buttons) !== 0;
        this.#latest = position;

        // An input during a replay drops the recorded future, which only a button may do.
        if (this.#link.running && (isPress || !this.#link.isReplaying)) {
            this.#queue(position);
        }
    }

    /** Sends the latest position, if a stop or a replay held it back. */
    catchUp() {
        if (this.#latest !== this.#sent && !this.#isBusy) {
            this.move(this.#latest);
        }
    }

    /** @param {Position} position */
    async #queue(position) {
        const waiting = this.#waiting;
        if (waiting.at(-1)?.buttons === position.buttons) {
            waiting.pop();
        }
        waiting.push(position);
        if (this.#isBusy) {
            return;
        }
        this.#isBusy = true;
        for (let next; (next = waiting.shift()); ) {
            if (next.buttons !== this.#sent.buttons) {
                const delay = this.#buttonsSince + LEAST_BUTTON_MILLISECONDS - performance.now();
                if (delay > 0) {
                    await new Promise((resolve) => setTimeout(resolve, delay));
                }
                this.#buttonsSince = performance.now();
            }
            if (this.#link.running) {
                this.#sent = next;
                await this.#transmit(next);
            }
        }
        this.#isBusy = false;
    }
}

const FINE_MAX = 4095;

/** With Tandy's interface, NitrOS-9's driver puts the edges of the screen at these positions. */
const TANDY_RANGE = [415, 3425];

/** @param {import("./link.js").Link} link @param {"right" | "left"} joystick */
export async function openJoystick(link, joystick) {
    let state = await link.call("input.joystick", { joystick });
    return new PositionSender(link, async ({ x, y, buttons }) => {
        const [low, high] = state?.interface === "tandy" ? TANDY_RANGE : [0, FINE_MAX];
        /** @param {number} axis */
        const scale = (axis) =>
            axis <= 0 ? 0 : axis >= 1 ? FINE_MAX : Math.round(low + axis * (high - low));
        const allButtons = link.machine === "coco3" ? 3 : 1;
        const params = { fine_x: scale(x), fine_y: scale(y), buttons: buttons & allButtons };
        state = await link.call("input.joystick", { joystick, ...params });
    });
}

/**
 * The Dragon 128's mouse reports movement, a step for each pixel that the host's mouse moves.
 * @param {import("./link.js").Link} link @param {HTMLCanvasElement} canvas
 */
export function openMouse(link, canvas) {
    /** @type {{x: number, y: number} | undefined} */
    let last;
    return new PositionSender(link, (position) => {
        const x = Math.round(position.x * canvas.width);
        const y = Math.round(position.y * canvas.height);
        const from = last ?? { x, y };
        last = { x, y };
        const { buttons } = position;
        return link.call("input.mouse", { right: x - from.x, down: y - from.y, buttons });
    });
}
