/** Reads OS-9's tables from the daemon, as the rows of a tree. */
"use strict";

/**
 * @typedef {object} Os9Node
 * @property {string} id It stays the same from one reading to the next.
 * @property {string} label
 * @property {string} [description]
 * @property {string} [icon] The name of one of VS Code's.
 * @property {string} [module] The name of a module that has code.
 * @property {boolean} [isOpen] Whether it starts expanded.
 * @property {Os9Node[]} [children]
 */

/** @typedef {(method: string, params?: object) => Promise<any>} Call */

const KINDS_WITH_CODE = /^(program|subroutine|system|manager|driver)/;

/** @param {number} value @param {number} [digits] */
function hex(value, digits = 4) {
    return `$${value.toString(16).toUpperCase().padStart(digits, "0")}`;
}

/** Joins the parts that are there. @param {...unknown} parts */
function joined(...parts) {
    return parts.filter(Boolean).join(" · ");
}

/** @param {string} id @param {string} label @param {string} icon @param {Os9Node[]} children */
function folder(id, label, icon, children) {
    return { id, label, icon, description: String(children.length), children };
}

/** @param {string} id @param {any} path A row of os9.paths. @returns {Os9Node} */
function pathNode(id, path) {
    const place = path.size !== undefined && `at ${path.position} of ${path.size}`;
    return {
        id: `${id}/${path.path ?? path.number}`,
        label: `${path.path ?? path.number} /${path.device}`,
        description: joined(path.mode, place, path.busy_pid && `in use by ${path.busy_pid}`),
    };
}

/** @param {string} id @param {any} slot A row of os9.dat. @returns {Os9Node} */
function slotNode(id, slot) {
    const owner = slot.name && `${slot.name}${slot.others ? ` and ${slot.others} more` : ""}`;
    return {
        id: `${id}/${slot.address}`,
        label: hex(slot.address),
        description: joined(`block ${hex(slot.block, 2)}`, slot.use, owner),
    };
}

/** A dead process has no paths, and Level 1 has no maps. @param {Call} call @param {number} pid */
async function processDetails(call, pid) {
    const [dat, open] = await Promise.all(
        ["os9.dat", "os9.paths"].map((method) => call(method, { pid }).catch(() => ({}))),
    );
    /** @type {any[]} */
    const slots = (dat.slots ?? []).filter((/** @type {any} */ slot) => slot.block !== undefined);
    /** @type {any[]} */
    const paths = open.paths ?? [];
    const [mapId, pathsId] = [`map/${pid}`, `paths/${pid}`];
    return [
        folder(mapId, "Memory map", "layers", slots.map((slot) => slotNode(mapId, slot))),
        folder(pathsId, "Paths", "files", paths.map((path) => pathNode(pathsId, path))),
    ].filter(({ children }) => children.length > 0);
}

/**
 * Each process holds its map, its paths and its child processes.
 * @param {Call} call @param {any[]} processes The rows of os9.tree.
 */
async function processNodes(call, processes) {
    const details = await Promise.all(processes.map(({ pid }) => processDetails(call, pid)));
    /** @type {Os9Node[][]} The list that takes a process of each depth. */
    const lists = [[]];
    processes.forEach((process, index) => {
        const children = details[index];
        const depth = Math.min(process.depth, lists.length - 1);
        lists[depth].push({
            id: `process/${process.pid}`,
            label: `${process.pid} ${process.module ?? ""}`.trim(),
            description: joined(process.state, process.call, `priority ${process.priority}`),
            icon: process.current ? "debug-stackframe" : "gear",
            isOpen: processes[index + 1]?.depth > process.depth,
            children,
        });
        lists.splice(depth + 1, Infinity, children);
    });
    return lists[0];
}

/** Two modules may share a name. @param {any} module @returns {Os9Node} */
function moduleNode(module) {
    const place = module.block === undefined
        ? hex(module.address)
        : `block ${hex(module.block, 2)}+${hex(module.offset)}`;
    return {
        id: `module/${module.name}/${module.physical}`,
        label: module.name,
        description: joined(module.kind, `${module.size} bytes`, `links ${module.links}`, place),
        module: KINDS_WITH_CODE.test(module.kind) && /^6.09/.test(module.language)
            ? module.name
            : undefined,
    };
}

/** @param {any} device @returns {Os9Node} */
function deviceNode({ name, manager, driver, port, users, entry }) {
    const description = joined(manager, driver, hex(port), `users ${users}`);
    return { id: `device/${entry}`, label: `/${name}`, description };
}

/** It fails if no kernel has set up its tables. @param {Call} call @returns {Promise<Os9Node[]>} */
async function readOs9Nodes(call) {
    const methods = ["tree", "modules", "devices", "paths", "free"];
    const results = await Promise.all(methods.map((name) => call(`os9.${name}`)));
    const [{ processes }, { modules }, { devices }, { paths }, free] = results;
    const damage = results.find((result) => result.warning && !result.mid_change)?.warning;
    const system = free.system_bytes !== undefined && `${free.system_bytes} bytes in the system`;
    return [
        ...(damage ? [{ id: "warning", label: damage, icon: "warning" }] : []),
        {
            ...folder("processes", "Processes", "list-tree", await processNodes(call, processes)),
            description: String(processes.length),
            isOpen: true,
        },
        folder("modules", "Modules", "package", modules.map(moduleNode)),
        folder("devices", "Devices", "plug", devices.map(deviceNode)),
        folder("paths", "Paths", "files", paths.map(pathNode.bind(null, "paths"))),
        {
            id: "free",
            label: "Free memory",
            icon: "pie-chart",
            description: joined(`${Math.floor(free.bytes / 1024)} KB`, system),
        },
    ];
}

module.exports = { hex, readOs9Nodes };
