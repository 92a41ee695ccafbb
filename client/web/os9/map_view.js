/** The view that joins each process's DAT image to the physical blocks, and to their modules. */

import { h, patch, svg } from "../ui/dom.js";
import { digits, hex, size } from "../ui/format.js";
import { link, ROW, rowList } from "../ui/rows.js";
import { processTint } from "../ui/theme.js";
import { readMemoryMap } from "./map_model.js";
import { openModule, processName, tableWarning } from "./parts.js";

/** @typedef {import("./map_model.js").MemoryMap} MemoryMap */
/** @typedef {import("./map_model.js").Region} Region */
/** @typedef {import("./map_model.js").Space} Space */

/** @type {Record<string, string>} */
const USES = {
    free: "free",
    absent: "no memory",
    system: "the system's data",
    graphics: "graphics",
    other: "in use, owner unknown",
};

/**
 * @param {Region} region
 * @param {number} block
 */
function holds(region, block) {
    return block >= region.block && block < region.block + region.count;
}

/** @param {Region} region */
function tintOf({ pid }) {
    return pid ? processTint(pid) : undefined;
}

class MapPanel {
    #page;
    #overview = h("div", { class: "overview", "aria-hidden": "true" });
    #summary = h("span", { class: "dim" });
    #spaces = h("div", { class: "spaces" });
    #regions = h("div", { class: "regions" });
    #wires = svg("svg", { class: "wires", "aria-hidden": "true" });
    /** @type {MemoryMap | undefined} */
    #map;
    /** @type {number | undefined} The process whose wires stand out. */
    #selected;

    /** @param {import("../app/view.js").Page} page */
    constructor(page) {
        this.#page = page;
        const list = rowList("Memory map", "mono");
        list.append(h("div", { class: "diagram" }, this.#spaces, this.#wires, this.#regions));
        const toolbar = h("div", { class: "toolbar" }, this.#overview, this.#summary);
        this.element = h("div", { class: "column map-view" }, toolbar, list);
        new ResizeObserver(() => this.#drawWires()).observe(this.#regions);
    }

    /** @param {number | undefined} pid */
    select(pid) {
        this.#selected = pid;
    }

    async refresh() {
        const map = (this.#map = await readMemoryMap(this.#page));
        const chosen = map.spaces.find(({ pid }) => pid === this.#selected);
        this.#selected = chosen?.pid;
        const present = map.regions.filter(({ use }) => use !== "absent");
        /** @param {Region[]} regions */
        const bytes = (regions) =>
            size(regions.reduce((sum, r) => sum + r.count, 0) * map.blockSize);
        const free = bytes(present.filter(({ use }) => use === "free"));
        const warning = tableWarning(this.#page, ...map.results);
        patch(this.#summary, warning ?? `${free} free of ${bytes(present)}`);
        patch(
            this.#overview,
            present.map((region) =>
                h("span", {
                    class: `fill ${region.use}`,
                    style: `flex: ${region.count}; ${tintOf(region) ?? ""}`,
                }),
            ),
        );
        patch(
            this.#spaces,
            h("h3", { class: "heading" }, map.level === 2 ? "DAT images" : "Processes"),
            map.spaces.map((space) => this.#drawSpace(space)),
        );
        const heading = map.level === 2 ? `Physical blocks of ${size(map.blockSize)}` : "Memory";
        patch(
            this.#regions,
            h("h3", { class: "heading" }, heading),
            map.regions.map((region) => this.#drawRegion(map, region, chosen)),
        );
        this.#drawWires();
    }

    /** @param {Space} space */
    #drawSpace({ pid, module, slots }) {
        const page = this.#page;
        const isSelected = pid === this.#selected;
        const onclick = () => {
            this.select(isSelected ? undefined : pid);
            page.refresh();
        };
        const rows = slots.map(({ address, block, note }) =>
            h(
                "div",
                { class: "slot", "data-block": block, "data-pid": pid },
                link(hex(address), () => page.open("memory", { address, space: `pid:${pid}` }), {
                    tabindex: -1,
                }),
                h("span", { class: note && "dim" }, note ?? digits(block, 2)),
            ),
        );
        const attributes = {
            class: "space",
            style: processTint(pid),
            "aria-selected": String(isSelected),
        };
        return h("div", { ...ROW, ...attributes, onclick }, processName(pid, module), rows);
    }

    /**
     * @param {MemoryMap} map
     * @param {Region} region
     * @param {Space | undefined} chosen
     */
    #drawRegion({ level, blockSize }, region, chosen) {
        const page = this.#page;
        const { block, count, use, pid, name, modules } = region;
        const address = block * blockSize;
        const last = count > 1 ? `–${digits(block + count - 1, 2)}` : "";
        const segments = modules.map(({ start, end, ...module }) =>
            h("span", {
                title: module.name,
                style: `left: ${100 * start}%; right: ${100 * (1 - end)}%`,
            }),
        );
        const names = modules.map((module) =>
            link(module.name, () => openModule(page, module.name), { tabindex: -1 }),
        );
        const words = use === "data" ? `data of ${pid} ${name ?? ""}` : USES[use];
        const extent = count > 1 && use !== "absent" ? `, ${size(count * blockSize)}` : "";
        const isApart = chosen && !chosen.slots.some((slot) => holds(region, slot.block));
        const place = level === 2 ? { address, space: "physical" } : { address };
        return h(
            "div",
            {
                ...ROW,
                class: isApart ? "region apart" : "region",
                "data-block": block,
                onclick: () => use !== "absent" && page.open("memory", place),
            },
            h("span", { class: "block" }, level === 2 ? digits(block, 2) + last : hex(address)),
            h("span", { class: `fill ${use}`, style: tintOf(region) }, segments),
            h(
                "span",
                { class: "contents" },
                words && h("span", { class: "dim" }, words + extent),
                names,
            ),
        );
    }

    /** Draws a curve from each slot to its region, wherever the layout has put them. */
    #drawWires() {
        const regions = this.#map?.regions ?? [];
        const rows = this.#regions.querySelectorAll(".region > .block");
        const frame = this.#wires.getBoundingClientRect();
        /** @param {Element} element */
        const middle = (element) => {
            const { top, height } = element.getBoundingClientRect();
            return top + height / 2 - frame.top;
        };
        const slots = /** @type {HTMLElement[]} */ ([...this.#spaces.querySelectorAll(".slot")]);
        const wires = slots.map((slot) => {
            const pid = Number(slot.dataset.pid);
            const row =
                rows[regions.findIndex((region) => holds(region, Number(slot.dataset.block)))];
            if (!row) {
                return undefined;
            }
            const [from, to, half] = [middle(slot), middle(row), frame.width / 2];
            return svg("path", {
                class:
                    this.#selected !== undefined && (pid === this.#selected ? "chosen" : "apart"),
                style: processTint(pid),
                d: `M0 ${from}C${half} ${from} ${half} ${to} ${frame.width} ${to}`,
            });
        });
        patch(this.#wires, wires);
    }
}

/** @type {import("../app/view.js").View} */
export const mapView = {
    id: "map",
    title: "Map",
    interval: 400,
    create: (page) => new MapPanel(page),
};
