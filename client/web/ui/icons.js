/** The page's icons, each a path on a grid of 16 by 16. */

import { h, svg } from "./dom.js";

const PATHS = {
    run: "M5 3.2v9.6L12.6 8z",
    pause: "M4.5 3.5h2v9h-2zM9.5 3.5h2v9h-2z",
    into: "M3 3h2a4 4 0 0 1 4 4v3M6.5 7.7 9 10.2l2.5-2.5M7 13.5h4",
    over: "M2.5 9a5.6 5.6 0 0 1 10.5-1.5M13.5 4v3.8H9.7M6 13.5h4",
    out: "M6 10.5V9a4 4 0 0 1 4-4h3M10.7 2.5 13.2 5l-2.5 2.5M4 13.5h4",
    end: "M3.5 3.5v9L10 8zM12.5 3.5v9",
    reset: "M3 8a5 5 0 1 0 1.6-3.7M3 2.5v3h3",
    theme: "M8 2.5a5.5 5.5 0 1 0 5.5 6.2A4.5 4.5 0 0 1 8 2.5z",
    keys: "M1.5 4.5h13v7h-13zM4 7h.1M6.7 7h.1M9.3 7h.1M12 7h.1M5.5 9.5h5",
    inspect: "M8 1.5v4M8 10.5v4M1.5 8h4M10.5 8h4M8 4a4 4 0 1 0 0 8a4 4 0 1 0 0-8",
    expand: "M9.5 2.5h4v4M13.5 2.5 9.5 6.5M6.5 13.5h-4v-4M2.5 13.5l4-4",
    close: "M4.5 4.5l7 7M11.5 4.5l-7 7",
    plus: "M8 3.5v9M3.5 8h9",
    minus: "M3.5 8h9",
    fit: "M2 4v8M14 4v8M4.5 8h7M6.5 6l-2 2 2 2M9.5 6l2 2-2 2",
};

/** @typedef {keyof typeof PATHS} IconName */

/** @param {IconName} name */
export function icon(name) {
    const attributes = { class: `icon ${name}`, viewBox: "0 0 16 16", "aria-hidden": "true" };
    return svg("svg", attributes, svg("path", { d: PATHS[name] }));
}

/**
 * Makes a button that shows only an icon. Its label is also its tooltip.
 * @param {IconName} name
 * @param {string} label
 * @param {import("./dom.js").Attributes} attributes
 */
export function iconButton(name, label, attributes) {
    const defaults = { class: "quiet square", "aria-label": label, title: label };
    return h("button", { ...defaults, ...attributes }, icon(name));
}
