/** Gives the colours of style/theme.css to code that draws on a canvas. */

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
