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

/** @param {{pid: number, module?: string}} process */
function processName({ pid, module }) {
    return `${pid} ${module ?? "System"}`;
}

/** @param {any[]} processes The rows of os9.tree, in which each comes after its parent. */
function processNodes(processes) {
    /** @type {Os9Node[][]} The list that takes a process of each depth. */
    const lists = [[]];
    for (const process of processes) {
        const depth = Math.min(process.depth, lists.length - 1);
        /** @type {Os9Node[]} */
        const children = [];
        lists[depth].push({
            id: `process/${process.pid}`,
            label: processName(process),
            description: joined(process.state, process.call, `priority ${process.priority}`),
            icon: process.current ? "debug-stackframe" : "gear",
            isOpen: true,
            children,
        });
        lists.splice(depth + 1, Infinity, children);
    }
    return lists[0];
}

/** @param {{pid: number, module?: string, slots: any[]}} dat From os9.dat. @returns {Os9Node} */
function mapNode(dat) {
    const used = dat.slots.filter((slot) => slot.block !== undefined);
    const children = used.map(({ address, block, use, name, others }) => ({
        id: `map/${dat.pid}/${address}`,
        label: hex(address),
        description: joined(`block ${hex(block, 2)}`, use, name, others && `${others} more`),
    }));
    const description = `${used.length} of ${dat.slots.length} blocks`;
    return { id: `map/${dat.pid}`, label: processName(dat), description, children };
}

/** Level 1 has no maps, and a dead process has none. @param {Call} call @param {any[]} processes */
async function mapNodes(call, processes) {
    const images = processes.map(({ pid }) => call("os9.dat", { pid }).catch(() => undefined));
    return (await Promise.all(images)).filter(Boolean).map(mapNode);
}

/** @param {any} path A row of os9.paths. @returns {Os9Node} */
function pathNode({ number, device, mode, position, size, holders }) {
    const place = size !== undefined && `at ${position} of ${size}`;
    const description = joined(mode, place, holders?.length && `open in ${holders.join(", ")}`);
    return { id: `path/${number}`, label: `${number} /${device}`, description };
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
    const methods = ["tree", "modules", "devices", "paths", "free", "status"];
    const results = await Promise.all(methods.map((name) => call(`os9.${name}`)));
    const [{ processes }, { modules }, { devices }, { paths }, free, status] = results;
    const maps = await mapNodes(call, processes);
    const damage = results.find((result) => result.warning && !result.mid_change)?.warning;
    const system = "system_bytes" in free && `${free.system_bytes} bytes free in the system`;
    const memory = joined(`${Math.floor(free.bytes / 1024)} KB free`, system);
    return [
        { id: "kernel", label: status.kernel, description: memory, icon: "server" },
        ...(damage ? [{ id: "warning", label: damage, icon: "warning" }] : []),
        {
            ...folder("processes", "Processes", "list-tree", processNodes(processes)),
            description: String(processes.length),
            isOpen: true,
        },
        ...(maps.length > 0 ? [folder("maps", "Memory maps", "layers", maps)] : []),
        folder("modules", "Modules", "package", modules.map(moduleNode)),
        folder("devices", "Devices", "plug", devices.map(deviceNode)),
        folder("paths", "Paths", "files", paths.map(pathNode)),
    ];
}

module.exports = { hex, readOs9Nodes };
