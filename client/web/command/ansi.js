/** Turns the daemon's coloured text into elements. The daemon has escaped any guest text in it. */

import { h } from "../ui/dom.js";

/** @type {Record<string, string>} The class for each style of protocol/output.c. */
const STYLES = {
    "0;1": "strong",
    "0;2": "dim",
    "0;36": "address",
    "0;33": "name",
    "0;1;32": "good",
    "0;1;31": "error",
    "0;1;7;33": "changed",
};

/**
 * @param {string} codes The numbers of one sequence.
 * @returns {import("../ui/dom.js").Attributes}
 */
function attributesOf(codes) {
    const colours = /^0;38;2;(\d+;\d+;\d+);48;2;(\d+;\d+;\d+)$/.exec(codes);
    if (colours) {
        const [ink, paper] = colours.slice(1).map((rgb) => `rgb(${rgb.replaceAll(";", " ")})`);
        return { style: `color: ${ink}; background: ${paper}` };
    }
    const background = /^0;3\d;4([0-7])$/.exec(codes);
    return background
        ? { class: "tinted", style: `--tint: var(--series-${background[1]})` }
        : { class: STYLES[codes] };
}

/** @param {string} text */
export function styledText(text) {
    const [first, ...stretches] = text.split("\u001b[");
    const styled = stretches.map((stretch) => {
        const end = stretch.indexOf("m");
        return h("span", attributesOf(stretch.slice(0, end)), stretch.slice(end + 1));
    });
    return h(
        "span",
        {},
        first,
        styled.filter((span) => span.textContent),
    );
}
