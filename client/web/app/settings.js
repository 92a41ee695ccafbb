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

const COMPOSITE = { monitor: "composite", artifact: "auto" };

/** How often the page looks whether a running CoCo 3 has entered PMODE 4. */
const MODE_INTERVAL = 1500; // milliseconds

/** @type {Record<string, Choices | undefined>} By machine. */
const MONITORS = {
    coco3: {
        "RGB monitor": { monitor: "rgb", artifact: "auto" },
        "Composite, blue artifacts": COMPOSITE,
        "Composite, red artifacts": { monitor: "composite", artifact: "red" },
        "Composite, no artifacts": { monitor: "composite", artifact: "off" },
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

/**
 * Most games for the CoCo 2 get their colours as artifacts of PMODE 4's white pixels, which an RGB
 * monitor does not have. This button appears whenever that is what the screen shows.
 * @param {import("./page.js").SharedPage} page
 */
function createArtifactOffer(page) {
    const button = h(
        "button",
        {
            id: "artifact-offer",
            hidden: true,
            title: "This mode is black and white on an RGB monitor. Switch to a composite one.",
            onclick: () => page.attempt(() => page.call("screen.monitor", COMPOSITE)),
        },
        "Show artifact colours",
    );
    async function wouldAddColours() {
        if ((await page.call("screen.monitor")).monitor !== "rgb") {
            return false;
        }
        /** @type {{mode: string, entries: {colour: number, in_use: boolean}[]}} */
        const { mode, entries } = await page.call("screen.palette");
        return mode === "rg6" && entries.some((each) => each.in_use && each.colour === 0xffffff);
    }
    async function refresh() {
        button.hidden = !(await wouldAddColours().catch(() => false));
    }
    page.addPart(new Refresher(refresh, () => page.whileRunning(MODE_INTERVAL)));
    return button;
}

/** @param {import("./page.js").SharedPage} page */
export function createSettings(page) {
    const monitors = MONITORS[page.status.machine];
    return [
        page.status.machine === "coco3" && createArtifactOffer(page),
        monitors && createMenu(page, "Monitor", "screen.monitor", monitors),
        createMenu(page, "Speed", "machine.speed", SPEEDS),
    ];
}
