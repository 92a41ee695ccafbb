/** The page inside the Screen panel. The machine itself is the web page's, from client/web. */

import { connectByRelay } from "./relay.js";

const NOTE_MS = 5000;

const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));
const note = /** @type {HTMLElement} */ (document.getElementById("note"));

/** What the note says when there is no message to show. */
let state = "";
let timer = 0;

/** @param {string} text @param {boolean} isError */
function notify(text, isError) {
    clearTimeout(timer);
    note.textContent = text;
    note.classList.toggle("error", isError);
    if (text !== state) {
        timer = setTimeout(() => notify(state, false), NOTE_MS);
    }
}

/** @param {string} text */
function setState(text) {
    state = text;
    notify(text, false);
}

/** @type {typeof import("../../web/machine/machine.js")} */
const { createMachine } = await import(document.body.dataset.machineModule ?? "");

// @ts-expect-error VS Code defines this function in each webview.
const host = acquireVsCodeApi();
const rpc = connectByRelay((message) => host.postMessage(message));

const { tools } = createMachine(rpc, { notify, canvas });
note.before(tools);

rpc.on("running", () => setState("Running"));
rpc.on("stopped", () => setState("Paused"));
rpc.on("close", () => {
    document.body.classList.add("ended");
    setState("No machine is being debugged.");
});
rpc.call("machine.status").then(
    ({ machine, running }) => {
        canvas.hidden = machine === "bare";
        setState(canvas.hidden ? "This machine has no screen." : running ? "Running" : "Paused");
    },
    () => {}, // The connection has closed, and the note says so.
);

// VS Code listens at the window. It is to get only the keys that the machine has not taken.
document.body.addEventListener("keydown", (event) => {
    const isCharacter = event.key.length === 1 && !(event.ctrlKey || event.metaKey || event.altKey);
    if (event.defaultPrevented) {
        event.stopPropagation();
    } else if (isCharacter && event.target === canvas) {
        notify(`The machine's keyboard has no ${event.key}.`, true);
    }
});
window.addEventListener("focus", () => document.activeElement === document.body && canvas.focus());
if (document.hasFocus()) {
    canvas.focus();
}
