/** The view of one field: where its interrupts and register writes fell, as a map and as a list. */

import { h, patch } from "../ui/dom.js";
import { grouped, hex } from "../ui/format.js";
import { recall, remember } from "../ui/preferences.js";
import { ROW, rowList, table } from "../ui/rows.js";
import { KINDS, describeEvent } from "./field_events.js";
import { FieldMap } from "./field_map.js";

const MOST_EVENTS = 8000;
const LISTED_EVENTS = 200; // around the present moment

/** @param {string} kind */
function tint(kind) {
    return `--tint: ${KINDS[kind].colour}`;
}

class FieldPanel {
    #page;
    #map = new FieldMap();
    #kinds = h("div", { class: "toolbar", role: "group", "aria-label": "Kinds of event" });
    #list = rowList("Events", "field-list");
    #details = h("div", { class: "statusbar" });

    #hiddenKinds = new Set(recall("field.hidden", /** @type {string[]} */ ([])));
    #showsList = recall("field.list", true);
    /** @type {any} The result of screen.events that is shown. */
    #field;
    /** @type {{event?: any, position?: {line: number, column: number}}} */
    #pointed = {};

    /** @param {import("../app/view.js").Page} page */
    constructor(page) {
        this.#page = page;
        const map = this.#map.element;
        map.addEventListener("pointermove", (pointer) => this.#point(this.#map.pick(pointer)));
        map.addEventListener("pointerleave", () => this.#point({}));
        map.addEventListener("click", (pointer) => this.#goTo(this.#map.pick(pointer).event));
        const parts = [this.#kinds, map, this.#list, this.#details];
        this.element = h("div", { class: "column field-view" }, parts);
    }

    /** @param {{kinds: string[]}} target The only kinds to show. */
    select({ kinds }) {
        this.#hiddenKinds = new Set(Object.keys(KINDS).filter((kind) => !kinds.includes(kind)));
    }

    async refresh() {
        const kinds = Object.keys(KINDS).filter((kind) => !this.#hiddenKinds.has(kind));
        const params = { kinds, limit: MOST_EVENTS, picture: true };
        this.#field = await this.#page.call("screen.events", params);
        this.#map.show(this.#field);
        this.#drawKinds();
        this.#drawList();
        this.#point({ position: this.#pointed.position });
    }

    /** @param {any} event */
    #goTo(event) {
        if (event) {
            this.#page.attempt(() => this.#page.goTo(event.cycles));
        }
    }

    /** @param {string} kind */
    #toggleKind(kind) {
        if (!this.#hiddenKinds.delete(kind)) {
            this.#hiddenKinds.add(kind);
        }
        remember("field.hidden", [...this.#hiddenKinds]);
        this.#page.refresh();
    }

    #toggleList() {
        this.#showsList = !this.#showsList;
        remember("field.list", this.#showsList);
        this.#page.refresh();
    }

    /** A kind with no events has no button, unless it is hidden and so may be wanted back. */
    #drawKinds() {
        const { counts } = this.#field;
        const buttons = Object.entries(KINDS).map(([kind, { label, summary }]) =>
            h(
                "button",
                {
                    class: "quiet pill",
                    style: tint(kind),
                    title: summary,
                    hidden: !counts[kind] && !this.#hiddenKinds.has(kind),
                    "data-kind": kind,
                    "aria-pressed": String(!this.#hiddenKinds.has(kind)),
                    onclick: () => this.#toggleKind(kind),
                },
                label,
                h("span", { class: "dim count" }, grouped(counts[kind])),
            ),
        );
        const isEmpty = !Object.values(counts).some(Boolean);
        const list = { "aria-pressed": String(this.#showsList), onclick: () => this.#toggleList() };
        patch(
            this.#kinds,
            buttons,
            h("span", { class: "dim spacer" }, isEmpty && "This field has no events."),
            h("button", list, "List"),
        );
    }

    /** @param {any} event */
    #isPresent(event) {
        return event.cycles === this.#field.beam.cycles;
    }

    /** @param {any} event */
    #row(event) {
        const attributes = {
            ...ROW,
            class: event.field < this.#field.beam.field && "dim",
            "aria-selected": this.#isPresent(event) && "true",
            onclick: () => this.#goTo(event),
            onpointerenter: () => this.#point({ event }),
            onpointerleave: () => this.#point({}),
            onfocus: () => this.#point({ event }),
            onblur: () => this.#point({}),
        };
        const label = h("span", { class: "pill", style: tint(event.kind) }, describeEvent(event));
        return h(
            "tr",
            attributes,
            h("td", { class: "number" }, event.line),
            h("td", { class: "number" }, event.column),
            h("td", { class: "mono" }, label),
            h("td", { class: "mono address" }, hex(event.pc)),
            h("td", { class: "mono" }, event.instruction),
            h("td", { class: "mono name wide" }, event.symbol),
        );
    }

    #drawList() {
        this.#list.hidden = !this.#showsList;
        if (!this.#showsList) {
            return;
        }
        /** @type {{events: any[], beam: any}} */
        const { events, beam } = this.#field;
        const passed = events.filter((event) => event.cycles < beam.cycles).length;
        const latest = events.length - LISTED_EVENTS;
        const first = Math.max(Math.min(passed - LISTED_EVENTS / 2, latest), 0);
        const rows = events.slice(first, first + LISTED_EVENTS).map((event) => this.#row(event));
        const hadFocus = this.#list.contains(document.activeElement);
        patch(this.#list, table([">Line", ">Column", "Event", "PC", "Instruction", "Place"], rows));
        const shown = this.#list.querySelectorAll("tbody tr");
        const present = shown[Math.min(passed - first, shown.length - 1)];
        if (present instanceof HTMLElement && !this.#page.status.running) {
            present.scrollIntoView({ block: "nearest" });
            if (hadFocus) {
                present.focus();
            }
        }
    }

    /** @param {{event?: any, position?: {line: number, column: number}}} pointed */
    #point(pointed) {
        this.#pointed = pointed;
        if (!this.#field) {
            return;
        }
        /** @type {any[]} */
        const present = this.#field.events.filter((/** @type {any} */ e) => this.#isPresent(e));
        this.#map.element.classList.toggle("picks", Boolean(pointed.event));
        this.#map.drawWithRings(pointed.event ? [...present, pointed.event] : present);
        this.#drawDetails(pointed.event ?? (pointed.position ? undefined : present[0]));
    }

    /** @param {any} event */
    #drawDetails(event) {
        const { beam, omitted } = this.#field;
        const { line, column } = event ?? this.#pointed.position ?? beam;
        const code = event && `${event.instruction} at ${event.symbol ?? hex(event.pc)}`;
        const note = omitted
            ? `${grouped(omitted)} more events are left out: hide a kind.`
            : `Field ${grouped((event ?? beam).field)}`;
        patch(
            this.#details,
            h("output", {}, `Line ${line}, column ${column}`),
            h("span", { class: "mono" }, event && describeEvent(event)),
            h("span", { class: "mono dim spacer" }, code),
            h("span", { class: "dim" }, note),
        );
    }
}

/** @type {import("../app/view.js").View} */
export const fieldView = {
    id: "field",
    title: "Field",
    interval: 500,
    create: (page) => new FieldPanel(page),
};
