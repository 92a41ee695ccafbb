/** The menus for the daemon's speed and monitor, which are read again at each refresh. */

import { h } from "../ui/dom.js";
import { Refresher } from "./refresher.js";

/** @typedef {Record<string, Record<string, string>>} Choices A method's parameters, by label. */

/** @type {Choices} */
const SPEEDS = {
    "Auto speed": { speed: "auto" },
    "Real speed": { speed: "real" },
    "Full speed": { speed: "max" },
};

/** @type {Choices} */
const ARTIFACTS = {
    "No artifacts": { artifact: "off" },
    "Blue artifacts": { artifact: "blue" },
    "Red artifacts": { artifact: "red" },
};

/** @type {Record<string, Choices | undefined>} By machine. */
const MONITORS = {
    coco3: {
        RGB: { monitor: "rgb", artifact: "auto" },
        Composite: { monitor: "composite", artifact: "auto" },
        "Composite, red": { monitor: "composite", artifact: "red" },
    },
    coco2: ARTIFACTS,
    dragon32: ARTIFACTS,
    dragon64: ARTIFACTS,
};

/**
 * @param {import("./page.js").SharedPage} page
 * @param {string} label
 * @param {string} method It sets what it is given, and returns all the settings.
 * @param {Choices} choices
 */
function createMenu(page, label, method, choices) {
    const entries = Object.entries(choices);
    /** @type {HTMLSelectElement} */
    const menu = h(
        "select",
        {
            class: "quiet",
            "aria-label": label,
            onchange: () => page.attempt(() => page.call(method, choices[menu.value])),
        },
        entries.map(([text]) => h("option", {}, text)),
    );
    // If no choice agrees with all the settings that are in effect, the first setting decides.
    async function refresh() {
        const settings = await page.call(method).catch(() => ({}));
        const agreements = entries.map(([, params]) =>
            Object.entries(params).map(([name, value]) => settings[name] === value),
        );
        const exact = agreements.findIndex((agrees) => agrees.every(Boolean));
        menu.selectedIndex = exact >= 0 ? exact : agreements.findIndex(([first]) => first);
    }
    page.addPart(new Refresher(refresh, () => undefined));
    return menu;
}

/** @param {import("./page.js").SharedPage} page */
export function createSettings(page) {
    const monitors = MONITORS[page.status.machine];
    return [
        monitors && createMenu(page, "Monitor", "screen.monitor", monitors),
        createMenu(page, "Speed", "machine.speed", SPEEDS),
    ];
}
