/** A bar between two panels, which the mouse or the arrow keys move. A double click resets it. */

import { h } from "../ui/dom.js";
import { recall, remember } from "../ui/preferences.js";

const KEY_STEP = 24; // pixels

const AXES = /** @type {const} */ ({
    width: { edge: "left", at: "clientX", keys: ["ArrowLeft", "ArrowRight"], lies: "vertical" },
    height: { edge: "top", at: "clientY", keys: ["ArrowUp", "ArrowDown"], lies: "horizontal" },
});

/**
 * @param {HTMLElement} panel The one before the bar. The bar sets its variable --width or --height,
 *     which the style sheet keeps within bounds.
 * @param {"width" | "height"} size
 * @param {string} label
 */
export function createSplitter(panel, size, label) {
    const { edge, at, keys, lies } = AXES[size];

    /** @param {number} pixels 0 for the default. */
    function resize(pixels) {
        panel.style.setProperty(`--${size}`, pixels > 0 ? `${Math.round(pixels)}px` : null);
        remember(size, pixels);
    }

    /** @param {PointerEvent} event */
    function drag(event) {
        if (bar.hasPointerCapture(event.pointerId)) {
            const thickness = bar.getBoundingClientRect()[size];
            resize(event[at] - panel.getBoundingClientRect()[edge] - thickness / 2);
        }
    }

    /** @param {KeyboardEvent} event */
    function press(event) {
        if (keys.some((key) => key === event.key)) {
            const step = event.key === keys[0] ? -KEY_STEP : KEY_STEP;
            resize(panel.getBoundingClientRect()[size] + step);
        }
    }

    const bar = h("div", {
        class: "splitter",
        role: "separator",
        "aria-orientation": lies,
        "aria-label": label,
        tabindex: 0,
        onpointerdown: (event) => {
            event.preventDefault();
            bar.setPointerCapture(event.pointerId);
        },
        onpointermove: drag,
        onkeydown: press,
        ondblclick: () => resize(0),
    });
    resize(recall(size, 0));
    return bar;
}
