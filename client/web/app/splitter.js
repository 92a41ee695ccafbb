/** The bar between the machine's column and the workspace, which sets the column's width. */

import { h } from "../ui/dom.js";
import { recall, remember } from "../ui/preferences.js";

const KEY_STEP = 24; // pixels

/** @param {HTMLElement} column Its variable --width is set, which the style sheet bounds. */
export function createSplitter(column) {
    /** @param {number} width 0 for the default. */
    function resize(width) {
        column.style.setProperty("--width", width > 0 ? `${Math.round(width)}px` : null);
        remember("width", width);
    }

    /** @param {PointerEvent} event */
    function drag(event) {
        if (bar.hasPointerCapture(event.pointerId)) {
            resize(event.clientX - column.getBoundingClientRect().left - bar.offsetWidth / 2);
        }
    }

    /** @param {KeyboardEvent} event */
    function press(event) {
        if (event.key === "ArrowLeft" || event.key === "ArrowRight") {
            resize(column.offsetWidth + (event.key === "ArrowLeft" ? -KEY_STEP : KEY_STEP));
        }
    }

    const bar = h("div", {
        id: "splitter",
        role: "separator",
        "aria-orientation": "vertical",
        "aria-label": "Width of the screen",
        tabindex: 0,
        onpointerdown: (event) => {
            event.preventDefault();
            bar.setPointerCapture(event.pointerId);
        },
        onpointermove: drag,
        onkeydown: press,
        ondblclick: () => resize(0),
    });
    resize(recall("width", 0));
    return bar;
}
