/** The view of OS-9's processes as a tree, with the queues and one process's open paths. */

import { h, patch } from "../ui/dom.js";
import { capitalised, grouped, hex, size } from "../ui/format.js";
import { link, ROW, rowList, table } from "../ui/rows.js";
import { processName, tableWarning } from "./parts.js";

const HEADINGS = ["Process", "State", "In call", "At", ">Data", ">Priority", ">User"];

/**
 * Draws the lines that join a process to its parent, and that pass it to reach later relatives.
 * @param {{depth: number}[]} processes In the order of os9.tree.
 * @param {number} index
 */
function branches(processes, index) {
    const { depth } = processes[index];
    return Array.from({ length: depth }, (_, i) => {
        const next = processes.slice(index + 1).find((later) => later.depth <= i + 1);
        const classes = ["branch", next?.depth === i + 1 && "through", i + 1 === depth && "elbow"];
        return h("span", { class: classes.filter(Boolean).join(" ") });
    });
}

/** @param {any} path A row of os9.paths. */
function drawPath({ path, device, manager, mode, position, size: length }) {
    const extent = position === undefined ? "" : `${grouped(position)} of ${grouped(length)}`;
    const cells = [path, `/${device}`, manager, mode, extent];
    return h(
        "tr",
        {},
        cells.map((text) => h("td", {}, text)),
    );
}

/**
 * @param {any} queues The result of os9.queues.
 * @param {any[]} processes
 */
function drawQueues(queues, processes) {
    /** @param {number} pid */
    const name = (pid) => processName(pid, processes.find((p) => p.pid === pid)?.module);
    return Object.entries({
        Running: queues.running ? [queues.running] : [],
        Active: queues.active,
        Waiting: queues.waiting,
        Sleeping: queues.sleeping,
    }).map(([title, pids]) =>
        h("div", { class: "queue" }, h("h3", { class: "heading" }, title), pids.map(name)),
    );
}

/**
 * @param {import("../app/view.js").Page} page
 * @param {number} pid
 */
async function drawDetails(page, pid) {
    const [process, { paths }] = await Promise.all([
        page.call("os9.process", { pid }),
        page.call("os9.paths", { pid }),
    ]);
    const hasProgram = Boolean(process.module);
    const data = { address: process.data_address, space: `pid:${pid}` };
    const descriptor = { address: process.descriptor, space: "system" };
    return [
        h(
            "div",
            { class: "toolbar" },
            processName(pid, process.module),
            h("span", { class: "dim spacer" }, process.flag_names.join(", ")),
            hasProgram && link("Code and stack", () => page.open("code", { pid })),
            hasProgram && link(`Data at ${hex(data.address)}`, () => page.open("memory", data)),
            link("Descriptor", () => page.open("memory", descriptor)),
            link("Map", () => page.open("map", pid)),
        ),
        h(
            "div",
            { class: "scroll mono" },
            table(["Path", "Device", "Manager", "Mode", "Position"], paths.map(drawPath)),
        ),
    ];
}

/** @param {import("../app/view.js").Page} page */
function create(page) {
    const toolbar = h("div", { class: "toolbar" });
    const tree = rowList("Processes", "mono tree");
    const queues = h("div", { class: "queues mono" });
    const details = h("div", { class: "column details" });
    let selected = 0;

    /**
     * @param {any} process
     * @param {number} index
     * @param {any[]} all
     */
    function drawProcess(process, index, all) {
        const { pid, module, state, call, symbol, pc } = process;
        const onclick = () => {
            selected = pid;
            page.refresh();
        };
        const ondblclick = () => module && page.open("code", { pid });
        return h(
            "tr",
            { ...ROW, "aria-selected": String(pid === selected), onclick, ondblclick },
            h(
                "td",
                {},
                h("span", { class: "node" }, branches(all, index), processName(pid, module)),
            ),
            h("td", {}, h("span", { class: `pill ${state}` }, state)),
            h("td", {}, call),
            h("td", { class: "dim" }, symbol ?? (pc !== undefined && hex(pc))),
            h("td", { class: "number" }, process.data_size > 0 && size(process.data_size)),
            h("td", { class: "number" }, process.priority),
            h("td", { class: "number" }, process.user),
        );
    }

    async function refresh() {
        const [result, queued, status] = await Promise.all(
            ["os9.tree", "os9.queues", "os9.status"].map((method) => page.call(method)),
        );
        /** @type {any[]} */
        const processes = result.processes;
        if (!processes.some(({ pid }) => pid === selected)) {
            selected = (processes.find(({ current }) => current) ?? processes.at(-1))?.pid ?? 0;
        }
        const kernel = [status.kernel, status.version].filter(Boolean).join(" ");
        patch(
            toolbar,
            h("span", { class: "spacer" }, capitalised(kernel)),
            tableWarning(page, result, queued) ?? h("span", { class: "dim mono" }, status.time),
        );
        patch(tree, table(HEADINGS, processes.map(drawProcess)));
        patch(queues, drawQueues(queued, processes));
        // The process may have ended since it was listed.
        patch(details, await drawDetails(page, selected).catch(() => []));
    }

    return {
        element: h("div", { class: "column processes-view" }, toolbar, tree, queues, details),
        refresh,
    };
}

/** @type {import("../app/view.js").View} */
export const processesView = { id: "processes", title: "Processes", interval: 200, create };
