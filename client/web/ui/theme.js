/** Gives the colours of style/theme.css to code. */

import { h } from "./dom.js";

/**
 * Returns a style variable's colour in the present theme: `themeColour("--accent")`. Read it each
 * time that you draw. The page refreshes its views when the theme changes.
 * @param {string} name
 */
export function themeColour(name) {
    const probe = h("span", { hidden: true });
    probe.style.color = `var(${name})`;
    document.body.append(probe);
    const colour = getComputedStyle(probe).color;
    probe.remove();
    return colour;
}

const SERIES_COLOURS = 8;

/**
 * Returns a style that sets the variable --tint to a process's colour, which all views share.
 * @param {number} pid
 */
export function processTint(pid) {
    return `--tint: var(--series-${(pid + SERIES_COLOURS - 2) % SERIES_COLOURS})`;
}
