/**
 * The page's keys, and the dialog that lists them. A function key works everywhere. Any other key
 * works only where it would not be typed, which is outside the screen and the text fields.
 */

import { h } from "../ui/dom.js";
import { iconButton } from "../ui/icons.js";

/** @typedef {{group: string, key: string, label: string, action?: () => unknown}} Shortcut */

/** The keys that parts of the page take while they have the focus, by group. */
const LOCAL_KEYS = {
    "In the timeline": [
        ["← →", "Move by a field; with Shift, by a second"],
        ["[ ]", "The previous or next stop"],
        ["Home End", "The start or end of history"],
        ["+ −", "Zoom"],
    ],
    "In lists and the command line": [
        ["↑ ↓", "Move in a list, or recall a command"],
        ["Enter", "Choose a row, or set a breakpoint"],
        ["Tab", "Complete a command"],
        ["Ctrl+C", "Pause from the command line"],
    ],
};

/** @param {KeyboardEvent} event */
function keyName(event) {
    if (event.ctrlKey || event.altKey || event.metaKey) {
        return undefined;
    }
    if (/^F\d+$/.test(event.key)) {
        return event.shiftKey ? `Shift+${event.key}` : event.key;
    }
    const target = /** @type {Element} */ (event.target);
    const isTyped = target.closest("#screen, input:not([type=checkbox]), textarea, select, dialog");
    return isTyped ? undefined : event.key;
}

export class Shortcuts {
    /** @type {Shortcut[]} */
    #all = [];

    constructor() {
        window.addEventListener("keydown", (event) => this.#press(event), { capture: true });
    }

    /** @param {KeyboardEvent} event */
    #press(event) {
        const name = keyName(event);
        const action = this.#all.find((each) => each.key === name && each.action)?.action;
        if (action && !document.querySelector("#app[inert]")) {
            event.preventDefault();
            event.stopPropagation();
            action();
        }
    }

    /**
     * @param {string} group The heading that the dialog lists it under; empty if it is not listed.
     * @param {string} key
     * @param {string} label
     * @param {() => unknown} [action] Without this, the key is only listed.
     */
    add(group, key, label, action) {
        this.#all.push({ group, key, label, action });
    }

    showHelp() {
        const local = Object.entries(LOCAL_KEYS).flatMap(([group, keys]) =>
            keys.map(([key, label]) => ({ group, key, label })),
        );
        const all = [...this.#all, ...local];
        const groups = new Set(all.map(({ group }) => group).filter(Boolean));
        const sections = [...groups].map((name) =>
            h(
                "section",
                {},
                h("h3", { class: "heading" }, name),
                all
                    .filter(({ group }) => group === name)
                    .map(({ key, label }) => h("div", {}, label, h("kbd", {}, key))),
            ),
        );
        const close = iconButton("close", "Close", { onclick: () => dialog.close() });
        /** @type {HTMLDialogElement} */
        const dialog = h(
            "dialog",
            { id: "shortcuts", "aria-label": "Keyboard shortcuts", onclose: () => dialog.remove() },
            h(
                "div",
                { class: "toolbar" },
                h("h2", { class: "spacer" }, "Keyboard shortcuts"),
                close,
            ),
            h("div", { class: "groups" }, sections),
        );
        document.body.append(dialog);
        dialog.showModal();
    }
}
