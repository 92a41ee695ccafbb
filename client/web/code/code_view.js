/** The view of source or disassembly, with the registers, stack, variables and breakpoints. */

import { h, patch } from "../ui/dom.js";
import { sentence } from "../ui/format.js";
import { recall, remember } from "../ui/preferences.js";
import { rowList } from "../ui/rows.js";
import { drawBreakpoints } from "./breakpoints.js";
import { CodePane } from "./code_pane.js";
import { disassemblyListing, sourceListing } from "./listings.js";
import { Registers } from "./registers.js";
import { drawStack } from "./stack.js";
import { Variables } from "./variables.js";

/** @typedef {{space?: string, cpu?: number}} Scope Where an address is. */
/** @typedef {Scope & {address: number, file?: string, line?: number}} Location */

/**
 * @param {string} title
 * @param {HTMLElement} content
 * @param {HTMLElement} [control]
 */
function section(title, content, control) {
    const heading = h("div", { class: "title" }, h("h2", { class: "heading" }, title), control);
    return h("section", { class: `column ${title.toLowerCase()}-section` }, heading, content);
}

/**
 * @param {HTMLElement} list
 * @param {HTMLElement[]} rows
 * @param {string} otherwise
 */
function showRows(list, rows, otherwise) {
    patch(list, rows.length > 0 ? rows : h("p", { class: "hint" }, otherwise));
}

class CodePanel {
    #page;
    #pane;
    #registers;
    #variables;
    #stack = rowList("Stack", "mono");
    #variableList = rowList("Variables", "mono");
    #breakpoints = rowList("Breakpoints", "mono");
    #title = h("span", { class: "mono listing-title" });
    #modes = h("span", { class: "segments" });
    #owners = h("select", {
        class: "quiet",
        "aria-label": "Whose stack",
        onchange: () => this.#change(() => this.select(JSON.parse(this.#owners.value))),
    });

    /** @type {{pid?: number, cpu?: number}} Whose registers and stack are shown. */
    #owner = {};
    /** @type {number | undefined} The frame that the user has chosen. */
    #level;
    /** @type {Location | undefined} A place that the user has asked for, instead of the frame. */
    #visited;
    /** @type {import("../app/view.js").Place | undefined} One that is still to be looked up. */
    #wanted;
    #prefersSource = recall("source", true);
    #showsSource = false;
    /** @type {Location | undefined} The one that is shown. */
    #location;
    /** That location in words, or empty if the pane should scroll to it again. */
    #shownPlace = "";

    /** @param {import("../app/view.js").Page} page */
    constructor(page) {
        this.#page = page;
        this.#pane = new CodePane(page);
        this.#registers = new Registers(page);
        this.#variables = new Variables(page);
        this.#owner = { cpu: page.status.stop?.cpu || undefined };
        page.on("stopped", (stop) => {
            const staysInProcess = stop.reason === "step" && this.#owner.pid;
            this.select(staysInProcess ? this.#owner : { cpu: stop.cpu || undefined });
        });
        const find = h("input", {
            class: "mono",
            "aria-label": "Go to a place in the code",
            placeholder: "Go to…",
            onkeydown: (event) =>
                event.key === "Enter" &&
                this.#change(() => this.select(find.value ? { address: find.value } : {})),
        });
        const toolbar = h("div", { class: "toolbar" }, this.#modes, this.#title, find);
        this.element = h(
            "div",
            { class: "code-view" },
            h("div", { class: "column" }, toolbar, this.#pane.element),
            h(
                "aside",
                { class: "column" },
                section("Registers", this.#registers.element, this.#owners),
                section("Stack", this.#stack),
                section("Variables", this.#variableList),
                section("Breakpoints", this.#breakpoints),
            ),
        );
    }

    /** @param {() => void} change */
    #change(change) {
        change();
        this.#page.refresh();
    }

    /** @param {any} target A Place, or the `pid` or `cpu` to follow, or {} for the main CPU. */
    select(target) {
        this.#visited = undefined;
        this.#shownPlace = "";
        this.#wanted = target.address === undefined ? undefined : target;
        if (!this.#wanted) {
            this.#owner = target;
            this.#level = undefined;
        }
    }

    stepOptions() {
        return { ...this.#owner, unit: this.#showsSource ? "line" : "instruction" };
    }

    async refresh() {
        const page = this.#page;
        const [{ breakpoints }] = await Promise.all([
            page.call("break.list"),
            this.#showOwners(),
            this.#lookUpWanted(),
        ]);
        this.#pane.setBreakpoints(breakpoints);
        const hint = "Click in the margin to set one.";
        showRows(this.#breakpoints, drawBreakpoints(page, breakpoints), hint);
        await (page.status.running ? this.#showRunning() : this.#showStopped());
    }

    async #lookUpWanted() {
        const wanted = this.#wanted;
        this.#wanted = undefined;
        if (wanted) {
            await this.#page.attempt(async () => {
                this.#visited = await this.#page.call("symbols.lookup", {
                    ...this.#owner,
                    ...wanted,
                });
            });
        }
    }

    async #showOwners() {
        const { kernel, cpus } = this.#page.status;
        const listed = kernel && (await this.#page.call("os9.processes").catch(() => undefined));
        /** @type {any[]} */
        const processes = (listed?.processes ?? []).filter((/** @type {any} */ p) => p.module);
        /** @type {[object, string][]} */
        const choices =
            cpus > 1
                ? [
                      [{}, "CPU 0"],
                      [{ cpu: 1 }, "CPU 1"],
                  ]
                : [[{}, "CPU"]];
        processes.forEach(({ pid, module }) => choices.push([{ pid }, `${pid} ${module}`]));
        const options = choices.map(([owner, text]) => ({ value: JSON.stringify(owner), text }));
        if (!options.some(({ value }) => value === JSON.stringify(this.#owner))) {
            this.select({});
        }
        const chosen = JSON.stringify(this.#owner);
        patch(
            this.#owners,
            options.map(({ value, text }) =>
                h("option", { value, selected: value === chosen }, text),
            ),
        );
        this.#owners.hidden = options.length === 1;
    }

    async #showRunning() {
        const values = await this.#page.call("cpu.get", this.#owner).catch(() => ({}));
        this.#registers.show(values, undefined);
        showRows(this.#stack, [], "Pause to see the stack.");
        showRows(this.#variableList, [], "Pause to see the variables.");
        if (!this.#shownPlace) {
            const location = this.#visited ?? this.#location;
            await this.#showCode(location ?? (await this.#page.call("symbols.lookup")), "found");
        }
        this.#pane.unmark();
    }

    async #showStopped() {
        const page = this.#page;
        const owner = this.#owner;
        /** @type {any[]} */
        let frames;
        try {
            ({ frames } = await page.call("stack.backtrace", owner));
        } catch (error) {
            // A process has no registers for a moment as it is forked, so the CPU is shown instead.
            if (!owner.pid) {
                throw error;
            }
            page.notify(sentence(error));
            return this.#change(() => this.select({}));
        }
        // The registers that can be set are the CPU's, or those of a process's own code.
        const own = (owner.pid && frames.find(({ kernel }) => !kernel)) || frames[0];
        const frame = frames[this.#level ?? own.level] ?? own;
        const variables = await this.#variables.draw(frame, owner);
        if (this.#visited) {
            await this.#showCode(this.#visited, "found");
        } else {
            const location = { ...frame, address: frame.site, cpu: owner.cpu };
            await this.#showCode(location, frame.level === 0 ? "current" : "caller");
        }
        this.#registers.show(frame.registers, frame === own ? owner : undefined);
        /** @param {number} level */
        const selectFrame = (level) =>
            this.#change(() => {
                this.select(owner);
                this.#level = level;
            });
        showRows(this.#stack, drawStack(frames, frame.level, selectFrame), "");
        showRows(this.#variableList, variables, "This frame has no known variables.");
    }

    /**
     * Shows a location as source if that is wanted and can be read, and otherwise as disassembly.
     * @param {Location} location
     * @param {string} kind
     */
    async #showCode(location, kind) {
        const { address, space, cpu, file, line = 1 } = location;
        this.#location = location;
        const place = [address, space, this.#prefersSource].join();
        const reveals = place !== this.#shownPlace;
        this.#shownPlace = place;
        /**
         * @param {import("./listings.js").Listing} listing
         * @param {number} key
         */
        const show = async (listing, key) => {
            await this.#pane.show(listing, key, kind, reveals);
            this.#title.textContent = listing.title;
            return !this.#pane.isEmpty;
        };
        const source = this.#prefersSource && file && sourceListing(this.#page, file);
        this.#showsSource = Boolean(source && (await show(source, line).catch(() => false)));
        if (!this.#showsSource) {
            await show(disassemblyListing(this.#page, { space, cpu }), address);
        }
        patch(this.#modes, this.#modeButton(true, !file), this.#modeButton(false, false));
    }

    /**
     * @param {boolean} isSource
     * @param {boolean} disabled
     */
    #modeButton(isSource, disabled) {
        const onclick = () =>
            this.#change(() => {
                this.#prefersSource = isSource;
                this.#shownPlace = "";
                remember("source", isSource);
            });
        const pressed = String(isSource === this.#showsSource);
        const attributes = { "aria-pressed": pressed, disabled, onclick };
        return h("button", attributes, isSource ? "Source" : "Disassembly");
    }
}

/** @type {import("../app/view.js").View} */
export const codeView = {
    id: "code",
    title: "Code",
    interval: 500,
    create: (page) => new CodePanel(page),
};
