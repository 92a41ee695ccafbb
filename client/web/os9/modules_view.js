/** The view of OS-9's module directory. */

import { h, patch } from "../ui/dom.js";
import { digits, grouped, hex, size } from "../ui/format.js";
import { link, ROW, rowList, table } from "../ui/rows.js";
import { openModule, tableWarning } from "./parts.js";

const HEADINGS = ["Module", "Type", "Language", ">Bytes", "", ">Links", ">Edition", "Where", "CRC"];

/** @type {Record<string, (a: any, b: any) => number>} */
const ORDERS = {
    "Directory order": () => 0,
    "By name": (a, b) => a.name.localeCompare(b.name),
    "By size": (a, b) => b.size - a.size,
    "By address": (a, b) => a.physical - b.physical,
};

/** @type {Record<string, number>} The colour of a bar. Other types share one. */
const KIND_SERIES = { program: 0, system: 7, manager: 3, driver: 2, descriptor: 5, data: 1 };

/**
 * @param {import("../app/view.js").Page} page
 * @param {any} module
 * @param {number} largest The size that a whole bar stands for.
 */
function drawModule(page, module, largest) {
    const { name, kind, address, physical, crc, crc_ok } = module;
    const place = address === undefined ? { address: physical, space: "physical" } : { address };
    const tint = `var(--series-${KIND_SERIES[kind] ?? 6})`;
    const style = `--tint: ${tint}; --share: ${module.size / largest}`;
    const where = address === undefined ? hex(physical, 5) : hex(address);
    return h(
        "tr",
        { ...ROW, onclick: () => openModule(page, name) },
        h("td", { class: "strong" }, name),
        h("td", {}, kind),
        h("td", { class: "dim" }, module.language),
        h("td", { class: "number" }, grouped(module.size)),
        h("td", { class: "wide" }, h("div", { class: "size-bar", style })),
        h("td", { class: "number" }, module.links),
        h("td", { class: "number" }, kind !== "descriptor" && module.edition),
        h(
            "td",
            {},
            link(where, () => page.open("memory", place), { tabindex: -1 }),
        ),
        crc_ok === false
            ? h(
                  "td",
                  { class: "error", title: "The module has changed since it was loaded" },
                  "bad",
              )
            : h("td", { class: "dim" }, digits(crc, 6)),
    );
}

/** @param {import("../app/view.js").Page} page */
function create(page) {
    const filter = h("input", {
        type: "search",
        "aria-label": "Filter modules",
        placeholder: "Filter by name or type",
        oninput: page.refresh,
    });
    const order = h(
        "select",
        { "aria-label": "Order", onchange: page.refresh },
        Object.keys(ORDERS).map((name) => h("option", {}, name)),
    );
    const summary = h("span", { class: "dim" });
    const list = rowList("Modules", "mono");

    async function refresh() {
        // CRCs are checked only at a stop, since a check reads every byte of every module.
        const result = await page.call("os9.modules", { verify: !page.status.running });
        /** @type {any[]} */
        const all = result.modules;
        const wanted = filter.value.trim().toLowerCase();
        const shown = all
            .filter(({ name, kind }) => `${name} ${kind}`.toLowerCase().includes(wanted))
            .sort(ORDERS[order.value]);
        const largest = Math.max(1, ...all.map((module) => module.size));
        const bytes = shown.reduce((sum, module) => sum + module.size, 0);
        const count = shown.length < all.length ? `${shown.length} of ${all.length}` : all.length;
        patch(summary, tableWarning(page, result) ?? `${count} modules, ${size(bytes)}`);
        patch(
            list,
            table(
                HEADINGS,
                shown.map((module) => drawModule(page, module, largest)),
            ),
        );
    }

    const toolbar = h(
        "div",
        { class: "toolbar" },
        filter,
        order,
        h("span", { class: "spacer" }),
        summary,
    );
    return { element: h("div", { class: "column modules-view" }, toolbar, list), refresh };
}

/** @type {import("../app/view.js").View} */
export const modulesView = { id: "modules", title: "Modules", interval: 500, create };
