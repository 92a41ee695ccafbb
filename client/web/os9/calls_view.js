/**
 * The view of system calls. It records them while it is shown, and can replay the recent past. It
 * reads the calls that the daemon keeps, and takes no stream, so it never holds the machine back.
 */

import { h } from "../ui/dom.js";
import { grouped } from "../ui/format.js";
import { ROW, rowList, table } from "../ui/rows.js";
import { processName } from "./parts.js";

const MOST_CALLS = 1000;
const LOOK_BACK_CYCLES = 20_000_000; // from 10 to 22 seconds, by the CPU's rate
const NEVER_RETURN = ["F$Exit", "F$Chain"];

/** @typedef {{pid: number, module?: string, name: string, text: string, error?: number}} Call */

/** @param {HTMLElement} row */
function cycleOf(row) {
    return Number(row.dataset.cycles);
}

class CallsPanel {
    #page;
    #list = rowList("System calls", "mono");
    #filter = h("input", {
        type: "search",
        "aria-label": "Filter calls",
        placeholder: "Filter by any text",
        oninput: () => this.#applyFilter(),
    });
    #failed = h("input", { type: "checkbox", onchange: () => this.#applyFilter() });
    #kernel = h("input", { type: "checkbox", onchange: () => this.#restart() });
    #hint = h(
        "p",
        { class: "empty" },
        "Calls appear here as they return, while this view is shown. ",
        "Look back finds those that were made before.",
    );
    #body;
    /** @type {{next: number} | undefined} The number of the next call to read. */
    #recording;

    /** @param {import("../app/view.js").Page} page */
    constructor(page) {
        this.#page = page;
        const calls = table([">Cycle", "Process", "Call"], []);
        this.#body = calls.tBodies[0];
        this.#list.append(calls, this.#hint);
        const lookBack = {
            title: "Pause, and list the calls of the last 20 million cycles",
            onclick: () => page.attempt(() => this.#lookBack()),
        };
        const toolbar = h(
            "div",
            { class: "toolbar" },
            this.#filter,
            h("label", {}, this.#failed, "Only failures"),
            h(
                "label",
                { title: "Record the calls that the kernel makes itself" },
                this.#kernel,
                "Kernel calls",
            ),
            h("span", { class: "spacer" }),
            h("button", lookBack, "Look back"),
            h("button", { onclick: () => this.#clear() }, "Clear"),
        );
        this.element = h("div", { class: "column calls-view" }, toolbar, this.#list);
    }

    hide() {
        this.#recording = undefined;
        this.#page.attempt(() => this.#page.call("os9.strace", { enabled: false }));
    }

    #restart() {
        this.#recording = undefined;
        this.#page.refresh();
    }

    #clear() {
        this.#body.replaceChildren();
        this.#hint.hidden = false;
    }

    async refresh() {
        const { call, status } = this.#page;
        const isNew = !this.#recording;
        const recording = (this.#recording ??= { next: 0 });
        const [, { calls, next, skipped }] = await Promise.all([
            isNew && call("os9.strace", { stream: false, kernel: this.#kernel.checked }),
            call("os9.calls", { since: recording.next }),
        ]);
        recording.next = next;
        if (calls.length > 0) {
            this.#addRecorded(calls, skipped);
        }
        if (!status.running) {
            for (const row of this.#body.rows) {
                row.classList.toggle("future", cycleOf(row) > status.cycles);
            }
        }
    }

    /**
     * @param {any[]} calls
     * @param {number} skipped How many came before these, and were not read.
     */
    #addRecorded(calls, skipped) {
        const rows = calls.map((call) => this.#drawCall(call, call.cycles + (call.duration ?? 0)));
        // After a move back, the calls from here on are being made again, or replaced by others.
        for (const row of [...this.#body.rows]) {
            if (row.matches(".future") && cycleOf(row) >= cycleOf(rows[0])) {
                row.remove();
            }
        }
        if (skipped) {
            const text = `${grouped(skipped)} calls came too fast to be listed.`;
            rows.unshift(h("tr", {}, h("td", { class: "dim", colspan: 3 }, text)));
        }
        this.#append(rows);
    }

    async #lookBack() {
        const page = this.#page;
        const params = { kinds: ["call"], kernel: this.#kernel.checked, cycles: LOOK_BACK_CYCLES };
        const { id } = await page
            .call("trace.history", { ...params, ring: 2 * MOST_CALLS })
            .finally(page.refresh);
        /** @type {{records: any[]}} */
        const { records } = await page
            .call("trace.read", { id, count: 2 * MOST_CALLS })
            .finally(() => page.call("trace.remove", { id }));
        const ended = records.filter(
            ({ kind, name }) => kind === "return" || NEVER_RETURN.includes(name),
        );
        if (ended.length === 0) {
            throw new Error("no system call was made in the last 20 million cycles");
        }
        this.#clear();
        this.#append(ended.map((call) => this.#drawCall({ pid: 0, ...call }, call.cycles)));
    }

    /**
     * @param {Call} call
     * @param {number} cycles When it ended.
     */
    #drawCall({ pid, module, name, text, error }, cycles) {
        const page = this.#page;
        const attributes = {
            ...ROW,
            class: error !== undefined && "failed",
            "data-cycles": cycles,
            title: "Go to the moment when this call ended",
            onclick: () => page.attempt(() => page.goTo(cycles)),
        };
        return h(
            "tr",
            attributes,
            h("td", { class: "number dim" }, grouped(cycles)),
            h("td", {}, processName(pid, module)),
            h(
                "td",
                { class: "wide call" },
                h("span", { class: "keyword" }, name),
                text.slice(name.length),
            ),
        );
    }

    /** @param {HTMLTableRowElement[]} rows */
    #append(rows) {
        const list = this.#list;
        const isAtEnd = list.scrollTop + list.clientHeight > list.scrollHeight - 30;
        this.#applyFilter(rows);
        this.#body.append(...rows);
        [...this.#body.rows].slice(0, -MOST_CALLS).forEach((row) => row.remove());
        this.#hint.hidden = true;
        if (isAtEnd) {
            list.scrollTop = list.scrollHeight;
        }
    }

    #applyFilter(rows = [...this.#body.rows]) {
        const wanted = this.#filter.value.trim().toLowerCase();
        for (const row of rows) {
            const matches = row.textContent?.toLowerCase().includes(wanted);
            row.hidden = !matches || (this.#failed.checked && !row.classList.contains("failed"));
        }
    }
}

/** @type {import("../app/view.js").View} */
export const callsView = {
    id: "calls",
    title: "Calls",
    interval: 200,
    create: (page) => new CallsPanel(page),
};
