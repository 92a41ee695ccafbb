/** Pieces that the views of OS-9 share. */

import { h } from "../ui/dom.js";
import { sentence } from "../ui/format.js";
import { processTint } from "../ui/theme.js";

/**
 * Shows a process by its ID, in its colour, and by its name.
 * @param {number} pid
 * @param {string | null | undefined} module
 */
export function processName(pid, module) {
    return h(
        "span",
        { class: "process", style: processTint(pid) },
        h("span", { class: "pid" }, pid),
        module ?? (pid <= 1 ? "System" : "–"),
    );
}

/**
 * Shows the first warning of some results. A running kernel is often caught in the middle of a
 * change to its tables, which is not worth a warning.
 * @param {import("../app/view.js").Page} page
 * @param {...any} results
 */
export function tableWarning(page, ...results) {
    const result = results.find((r) => r?.warning && !(r.mid_change && page.status.running));
    const kind = result?.mid_change ? "dim" : "error";
    const text = [result?.warning, result?.writer].filter(Boolean).join(". ");
    return result && h("span", { class: kind }, sentence(text));
}

/**
 * Returns where a module is best seen, which on Level 2 is the map of a process that runs it.
 * @param {any} module The result of os9.module.
 * @returns {{address: number, space?: string}}
 */
function placeOf(module) {
    if (module.address !== undefined) {
        return module;
    }
    /** @type {any[]} */
    const maps = module.mapped ?? [];
    const unmapped = { address: module.physical, space: "physical" };
    return maps.find((map) => map.module === module.name) ?? maps[0] ?? unmapped;
}

/**
 * Opens a module: as code at its entry if it is machine code, and otherwise as memory.
 * @param {import("../app/view.js").Page} page
 * @param {string} name
 */
export function openModule(page, name) {
    return page.attempt(async () => {
        const module = await page.call("os9.module", { name });
        const { address, space } = placeOf(module);
        if (module.entry !== undefined && /^6[38]09$/.test(module.language)) {
            page.open("code", { address: address + module.entry, space });
        } else {
            page.open("memory", { address, space });
        }
    });
}
