/**
 * The live machine: its picture and sound, and the host's keys, mouse, gamepads and files as input.
 * It needs only `call` and `on` of its connection, so it also works in an editor's panel.
 */

import { Controllers } from "./controllers.js";
import { acceptFiles } from "./drop.js";
import { Keyboard } from "./keyboard.js";
import { Link } from "./link.js";
import { Screen } from "./screen.js";
import { Sound } from "./sound.js";
import { button, menu } from "./tools.js";

const PICTURE_MESSAGE = 1;
const SOUND_MESSAGE = 2;

/** How many pictures may be on their way at once. A page that is slower than that skips fields. */
const WINDOW = 6;

/** @param {ArrayBuffer | {base64: string}} message @returns {ArrayBuffer} */
function bytesOf(message) {
    if (!("base64" in message)) {
        return message;
    }
    const text = atob(message.base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) {
        bytes[i] = text.charCodeAt(i);
    }
    return bytes.buffer;
}

/** Asks for pictures only while the page can be seen. @param {Link} link */
function watchScreen(link) {
    const watch = () =>
        link.call("screen.watch", { enabled: !document.hidden, binary: true, window: WINDOW });
    document.addEventListener("visibilitychange", watch);
    return watch();
}

/**
 * Sound starts with the first click or key on the canvas, because a browser allows none before.
 * @param {HTMLCanvasElement} canvas @param {Link} link @param {Sound} sound
 */
function soundButton(canvas, link, sound) {
    let isOn = false;
    const untouched = new AbortController();
    const toggle = () => {
        untouched.abort();
        isOn = !isOn;
        element.setAttribute("aria-pressed", String(isOn));
        sound[isOn ? "start" : "stop"]();
        link.call("sound.watch", { enabled: isOn });
    };
    const element = button("Sound", "Play the machine's sound", toggle);
    element.setAttribute("aria-pressed", "false");
    canvas.addEventListener("click", toggle, { signal: untouched.signal });
    canvas.addEventListener("keydown", (event) => event.key.length === 1 && toggle(), {
        signal: untouched.signal,
    });
    return element;
}

/** @param {Keyboard} keyboard */
function keysMenu(keyboard) {
    const options = { symbol: "Keys by symbol", position: "Keys by position" };
    return menu("Keyboard", options, (value) => (keyboard.byPosition = value === "position"));
}

/** @param {Controllers} controllers @param {string} machine */
function joystickMenu(controllers, machine) {
    const withJoysticks = {
        "mouse right": "Right stick: mouse",
        "arrows right": "Right stick: arrows",
        "none right": "Right stick: gamepad",
        "mouse left": "Left stick: mouse",
        "arrows left": "Left stick: arrows",
        "none left": "Left stick: gamepad",
    };
    const withMouse = { "mouse right": "Mouse on", "none right": "Mouse off" };
    return menu("Joystick", machine === "dragon128" ? withMouse : withJoysticks, (value) =>
        controllers.choose(.../** @type {Parameters<Controllers["choose"]>} */ (value.split(" "))),
    );
}

/**
 * @param {import("../rpc.js").Rpc} rpc
 * @param {object} options
 * @param {import("./link.js").Notify} options.notify Shows a message to the user.
 * @param {HTMLCanvasElement} [options.canvas] Without one, a new one is made.
 * @param {(pixel: {x: number, y: number}) => void} [options.onPick]
 *     Gets a pixel that is clicked while the machine is stopped, or with Alt held.
 * @returns {{canvas: HTMLCanvasElement, tools: HTMLElement, screen: Screen}}
 *     The caller places and sizes the canvas and the tools.
 */
export function createMachine(rpc, { notify, canvas = document.createElement("canvas"), onPick }) {
    Object.assign(canvas, { id: "screen", tabIndex: 0, width: 640, height: 480 });
    const tools = document.createElement("span");
    Object.assign(tools.style, { display: "inline-flex", flexWrap: "wrap", gap: "4px" });
    const screen = new Screen(canvas);
    const sound = new Sound();
    const link = new Link(rpc, screen, notify);
    tools.append(...acceptFiles(link, canvas));

    rpc.on("binary", (message) => {
        const bytes = bytesOf(message);
        const [type] = new Uint8Array(bytes);
        if (type === PICTURE_MESSAGE) {
            link.call("screen.ack");
            screen.show(bytes);
        } else if (type === SOUND_MESSAGE) {
            sound.play(bytes);
        }
    });
    canvas.addEventListener("click", (event) => {
        const pixel = screen.pointAt(event);
        if ((!link.running || event.altKey) && screen.contains(pixel)) {
            onPick?.(pixel);
        }
    });

    link.open().then(async () => {
        if (!link.machine || link.machine === "bare") {
            return;
        }
        // The controllers come first, so that they can take the arrow keys from the keyboard.
        const controllers = new Controllers(screen, link);
        const keyboard = new Keyboard(canvas, link);
        const menus = [keysMenu(keyboard), joystickMenu(controllers, link.machine)];
        for (const element of menus) {
            element.addEventListener("change", () => element.matches(":hover") && canvas.focus());
        }
        tools.prepend(...menus, soundButton(canvas, link, sound));
        await controllers.open();
        await watchScreen(link);
    });
    return { canvas, tools, screen };
}
