/** The bar at the top: what the machine is, what it is doing, and the page's own settings. */

import { h, patch } from "../ui/dom.js";
import { iconButton } from "../ui/icons.js";
import { recall, remember } from "../ui/preferences.js";
import { createSettings } from "./settings.js";
import { placeName, stopDetail, stopReason } from "./stops.js";

/** @type {Record<string, string>} */
const MACHINES = {
    bare: "Bare machine",
    coco2: "CoCo 2",
    coco3: "CoCo 3",
    dragon32: "Dragon 32",
    dragon64: "Dragon 64",
    dragon128: "Dragon 128",
};

/** @param {any} status */
function describeState(status) {
    const { running, stop } = status;
    if (running || !stop) {
        const detail = status.activity === "jammed" ? `waiting for ${status.waiting_for}` : "";
        return { kind: "running", reason: "Running", detail };
    }
    const cpu = stop.cpu ? `CPU ${stop.cpu}` : "";
    const where = [stopDetail(stop), placeName(stop), cpu, stop.pid && `process ${stop.pid}`];
    return {
        kind: stop.breakpoint ? "hit" : "stopped",
        reason: stopReason(stop),
        detail: where.filter(Boolean).join(" · "),
    };
}

/** @param {import("./page.js").SharedPage} page */
function createThemeButton(page) {
    const root = document.documentElement;
    root.dataset.theme = recall("theme", "system");
    const onclick = () => {
        const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
        const other = system === "dark" ? "light" : "dark";
        root.dataset.theme = root.dataset.theme === other ? "system" : other;
        remember("theme", root.dataset.theme);
        page.refresh();
    };
    return iconButton("theme", "Switch between light and dark", { onclick });
}

/**
 * @param {import("./page.js").SharedPage} page
 * @param {import("./shortcuts.js").Shortcuts} shortcuts
 * @param {HTMLElement} runControls
 */
export function createHeader(page, shortcuts, runControls) {
    const state = h("div", { id: "state", role: "status" });
    const machine = h("div", { id: "machine-name", class: "dim" });
    page.onStatus(() => {
        const { status } = page;
        const name = MACHINES[status.machine] ?? status.machine;
        patch(machine, `${name} · ${status.cpu} · ${status.ram_kb} KB`);
        const { kind, reason, detail } = describeState(status);
        patch(
            state,
            h("span", { class: `pill ${kind}` }, reason),
            h("span", { class: "mono", title: detail }, detail),
        );
        document.title = `${reason} · ${name} · Draig`;
    });
    const reset = () => page.attempt(() => page.call("machine.reset"));
    return h(
        "header",
        {},
        h("h1", {}, "Draig"),
        runControls,
        state,
        machine,
        createSettings(page),
        iconButton("reset", "Press the reset button", { onclick: reset }),
        createThemeButton(page),
        iconButton("keys", "Keyboard shortcuts", { onclick: () => shortcuts.showHelp() }),
    );
}
