/** Lets the host's mouse, arrow keys and gamepads move the machine's joysticks or its mouse. */

import { CENTRE, openJoystick, openMouse } from "./joystick.js";

/** @typedef {import("./joystick.js").Position} Position */

/** The area inside the border, by the picture's width. It is that of a screen of 192 lines. */
const INSIDE_WIDTHS = new Map([
    [640, 512],
    [720, 640],
]);
const INSIDE_HEIGHT = 384;

const STICK_KEYS = ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown", "Space", "ShiftLeft"];

const DEAD_ZONE = 0.15;

/** Buttons of a gamepad with the standard mapping. */
const PAD = { fire: 0, second: 1, up: 12, down: 13, left: 14, right: 15 };

/** @param {boolean} low @param {boolean} high */
function switchedAxis(low, high) {
    return 0.5 + (Number(high) - Number(low)) / 2;
}

/** @param {Gamepad} pad @returns {Position} */
function positionOfPad({ axes, buttons }) {
    /** @param {number} button */
    const isDown = (button) => buttons[button]?.pressed ?? false;
    /** @param {number} axis @param {number} low @param {number} high */
    const read = (axis, low, high) =>
        Math.abs(axes[axis]) > DEAD_ZONE
            ? 0.5 + axes[axis] / 2
            : switchedAxis(isDown(low), isDown(high));
    return {
        x: read(0, PAD.left, PAD.right),
        y: read(1, PAD.up, PAD.down),
        buttons: Number(isDown(PAD.fire)) + 2 * Number(isDown(PAD.second)),
    };
}

export class Controllers {
    /** @type {"mouse" | "arrows" | "none"} What moves the chosen joystick, besides a gamepad. */
    #source = "mouse";
    /** @type {import("./joystick.js").PositionSender[]} The right joystick, and then the left. */
    #ports = [];
    #chosen = 0;

    #screen;
    #link;
    #isMouseInUse = false;
    #isFocusingClick = false;
    /** @type {Set<string>} */
    #heldKeys = new Set();
    /** @type {string[]} What each gamepad last reported. */
    #padStates = [];
    #isPollingPads = false;

    /** @param {import("./screen.js").Screen} screen @param {import("./link.js").Link} link */
    constructor(screen, link) {
        this.#screen = screen;
        this.#link = link;
        const { canvas } = screen;
        canvas.addEventListener("pointerdown", (event) => this.#pressMouse(event));
        canvas.addEventListener("pointermove", (event) => this.#moveMouse(event));
        canvas.addEventListener("pointerup", (event) => this.#moveMouse(event));
        canvas.addEventListener("pointerleave", () => this.#isMouseInUse && this.#letGo());
        canvas.addEventListener("contextmenu", (event) => {
            if (this.#isMouseInUse) {
                event.preventDefault();
            }
        });
        canvas.addEventListener("keydown", (event) => this.#takeKey(event, true));
        canvas.addEventListener("keyup", (event) => this.#takeKey(event, false));
        canvas.addEventListener("blur", () => this.#letGo());
        canvas.addEventListener("picture", () => this.#ports.forEach((port) => port.catchUp()));
        window.addEventListener("gamepadconnected", () => this.#isPollingPads || this.#pollPads());
    }

    /** Call this once the link knows the machine. */
    async open() {
        const link = this.#link;
        this.#ports = this.#hasMouse
            ? [openMouse(link, this.#screen.canvas)]
            : [await openJoystick(link, "right"), await openJoystick(link, "left")];
    }

    /** @param {"mouse" | "arrows" | "none"} source @param {"right" | "left"} side */
    choose(source, side) {
        this.#letGo();
        this.#source = source;
        this.#chosen = side === "left" ? 1 : 0;
    }

    get #hasMouse() {
        return this.#link.machine === "dragon128";
    }

    /** A joystick springs back to the centre. */
    #letGo() {
        if (!this.#hasMouse && (this.#isMouseInUse || this.#heldKeys.size > 0)) {
            this.#ports[this.#chosen]?.move(CENTRE);
        }
        this.#isMouseInUse = false;
        this.#heldKeys.clear();
    }

    /** @param {PointerEvent} event */
    #pressMouse(event) {
        const { canvas } = this.#screen;
        this.#isFocusingClick = document.activeElement !== canvas || event.altKey;
        canvas.setPointerCapture(event.pointerId);
        this.#moveMouse(event);
    }

    /** @param {PointerEvent} event */
    #moveMouse(event) {
        const { canvas } = this.#screen;
        this.#isFocusingClick &&= event.buttons !== 0;
        const isWanted = this.#source === "mouse" && document.activeElement === canvas;
        if (!isWanted || !(this.#link.running || this.#isMouseInUse)) {
            return;
        }
        const { x, y } = this.#screen.pointAt(event);
        const inside = this.#hasMouse ? undefined : INSIDE_WIDTHS.get(canvas.width);
        const [width, height] = inside ? [inside, INSIDE_HEIGHT] : [canvas.width, canvas.height];
        this.#isMouseInUse = true;
        this.#ports[this.#chosen]?.move({
            x: 0.5 + (x - canvas.width / 2) / width,
            y: 0.5 + (y - canvas.height / 2) / height,
            buttons: this.#isFocusingClick || !this.#link.running ? 0 : event.buttons & 3,
        });
    }

    /** @param {KeyboardEvent} event @param {boolean} down */
    #takeKey(event, down) {
        if (this.#source !== "arrows" || !STICK_KEYS.includes(event.code)) {
            return;
        }
        event.preventDefault(); // The machine's keyboard then leaves the key alone.
        if (event.repeat) {
            return;
        }
        this.#heldKeys[down ? "add" : "delete"](event.code);
        const [left, right, up, low, fire, second] = STICK_KEYS.map((k) => this.#heldKeys.has(k));
        this.#ports[this.#chosen]?.move({
            x: switchedAxis(left, right),
            y: switchedAxis(up, low),
            buttons: Number(fire) + 2 * Number(second),
        });
    }

    /** The first gamepad is the chosen joystick, and the second is the other one. */
    #pollPads() {
        const pads = navigator.getGamepads().filter((pad) => pad !== null);
        for (let i = 0; i < this.#ports.length && !this.#hasMouse; i++) {
            const position = pads[i] ? positionOfPad(pads[i]) : CENTRE;
            const state = JSON.stringify(position);
            if (state !== (this.#padStates[i] ?? JSON.stringify(CENTRE))) {
                this.#padStates[i] = state;
                this.#ports[this.#chosen ^ i].move(position);
            }
        }
        this.#isPollingPads = pads.length > 0;
        if (this.#isPollingPads) {
            requestAnimationFrame(() => this.#pollPads());
        }
    }
}
