/** The OS-9 view: processes, modules, devices and paths, kept up to date as the machine runs. */
"use strict";

const vscode = require("vscode");
const { hex, readOs9Nodes } = require("./os9_nodes");

/** @typedef {import("./os9_nodes").Os9Node} Os9Node */

const RUNNING_PERIOD_MS = 1000;

/** A key that is held down makes many steps, and the tree need not follow each one. */
const STOP_DELAY_MS = 150;

/** @implements {vscode.TreeDataProvider<Os9Node>} */
class Os9Tree {
    #changed = new vscode.EventEmitter();
    onDidChangeTreeData = this.#changed.event;
    view = vscode.window.createTreeView("draig.os9", { treeDataProvider: this });

    /** @type {import("../debug/connection").Connection | undefined} */
    #connection;
    /** @type {Os9Node[]} */
    #roots = [];
    /** @type {NodeJS.Timeout | undefined} */
    #timer;

    /** @param {Os9Node} [node] */
    getChildren(node) {
        return node ? node.children : this.#roots;
    }

    /** @param {Os9Node} node @returns {vscode.TreeItem} */
    getTreeItem({ id, label, description, icon, module, isOpen, children }) {
        const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
        return {
            id,
            label,
            description,
            tooltip: `${label}  ${description ?? ""}`,
            iconPath: icon ? new vscode.ThemeIcon(icon) : undefined,
            contextValue: module && "code",
            collapsibleState: children?.length ? (isOpen ? Expanded : Collapsed) : None,
        };
    }

    /** @param {import("../debug/connection").Connection | undefined} connection */
    follow(connection) {
        this.#connection?.close();
        this.#connection = connection;
        this.#show([]);
        connection?.on("event", (name) => {
            if (["stopped", "running", "changed"].includes(name)) {
                this.refreshSoon();
            }
        });
        this.refreshSoon();
    }

    refreshSoon(delay = STOP_DELAY_MS) {
        clearTimeout(this.#timer);
        this.#timer = setTimeout(() => this.#refresh(), delay);
    }

    /** Sets a function breakpoint where a module's code starts. @param {Os9Node} node */
    async breakAtEntry({ module }) {
        const { entry } = (await this.#connection?.call("os9.module", { name: module })) ?? {};
        if (entry !== undefined) {
            const place = `${module}+${hex(entry, 1)}`;
            vscode.debug.addBreakpoints([new vscode.FunctionBreakpoint(place)]);
        }
    }

    dispose() {
        clearTimeout(this.#timer);
        this.#connection?.close();
        this.view.dispose();
        this.#changed.dispose();
    }

    async #refresh() {
        const connection = this.#connection;
        const status = await connection?.call("machine.status").catch(() => undefined);
        vscode.commands.executeCommand("setContext", "draig.hasOs9", Boolean(status?.kernel));
        if (connection && status?.kernel && this.view.visible) {
            const roots = await readOs9Nodes(connection.call.bind(connection)).catch((error) => [
                { id: "warning", label: error.message, icon: "warning" },
            ]);
            if (connection === this.#connection) {
                this.#show(roots);
            }
        }
        if (status?.running) {
            this.refreshSoon(RUNNING_PERIOD_MS);
        }
    }

    /** @param {Os9Node[]} roots */
    #show(roots) {
        if (JSON.stringify(roots) !== JSON.stringify(this.#roots)) {
            this.#roots = roots;
            this.#changed.fire(undefined);
        }
    }
}

/** @param {import("../debug/machines").Machines} machines */
function registerOs9Tree(machines) {
    const tree = new Os9Tree();
    return [
        tree,
        machines.onDidChange(() => tree.follow(machines.connect())),
        tree.view.onDidChangeVisibility(() => tree.refreshSoon()),
        vscode.commands.registerCommand("draig.breakAtEntry", (node) => tree.breakAtEntry(node)),
    ];
}

module.exports = { registerOs9Tree };
