/**
 * The timeline of history. A drag shows the picture of each moment without moving the machine, and
 * the machine goes to the moment where the drag ends. Other clients thus see one stop.
 */

import { Refresher } from "../app/refresher.js";
import { h, patch, svg } from "../ui/dom.js";
import { clock, grouped } from "../ui/format.js";
import { iconButton } from "../ui/icons.js";
import {
    drawPlayhead,
    drawRuler,
    drawStops,
    drawTracks,
    drawUnknown,
    timelineHeight,
} from "./drawing.js";
import { clamp, Scale } from "./scale.js";

const RUNNING_INTERVAL = 250; // milliseconds
const SNAP_PIXELS = 5;
const FIELD_SECONDS = 1 / 60;

export class Timeline {
    #page;
    #preview;
    #scale = new Scale();
    #history = { enabled: true, start: 0, cycles: 0, end: 0, stops: /** @type {any[]} */ ([]) };
    /** @type {import("./drawing.js").Track[]} */
    #tracks = [];
    /** @type {Set<number>} The IDs that have a lane. None goes, so the layout stays still. */
    #lanes = new Set();
    /** @type {number | undefined} The cycle where the tracks end, while more are to come. */
    #unknownFrom;
    /** @type {number | undefined} The cycle that the user chose, until the machine is there. */
    #chosen;
    #isDragging = false;
    #isTravelling = false;

    #readout = h("div", { class: "readout mono" });
    #content = svg("g");
    #head = svg("g");
    #drawing = svg("svg", {}, this.#content, this.#head);
    #refresher = new Refresher(
        () => this.#refresh().catch(() => this.#draw()),
        () => (this.#unknownFrom === undefined ? this.#page.whileRunning(RUNNING_INTERVAL) : 0),
    );

    slider = h(
        "div",
        {
            class: "slider",
            role: "slider",
            "aria-label": "Timeline",
            tabindex: 0,
            onpointerdown: (event) => this.#startDrag(event),
            onpointermove: (event) => this.#drag(event),
            onpointerup: () => this.#endDrag(true),
            onpointercancel: () => this.#endDrag(false),
            onkeydown: (event) => this.#onKey(event),
        },
        this.#drawing,
    );

    /**
     * @param {import("../app/page.js").SharedPage} page
     * @param {import("../screen/preview.js").Preview} preview
     */
    constructor(page, preview) {
        this.#page = page;
        this.#preview = preview;
        const buttons = h(
            "div",
            { class: "buttons" },
            iconButton("minus", "Zoom out", { onclick: () => this.#zoomAtPlayhead(2) }),
            iconButton("plus", "Zoom in", { onclick: () => this.#zoomAtPlayhead(1 / 2) }),
            iconButton("fit", "Show all of history", {
                onclick: () => this.#zoomAtPlayhead(Infinity),
            }),
            iconButton("end", "Go to the end of history", {
                onclick: () => this.#travel(Infinity),
            }),
        );
        this.element = h(
            "section",
            { id: "timeline", class: "panel" },
            this.#readout,
            this.slider,
            buttons,
        );
        this.slider.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
        new ResizeObserver(() => this.#draw()).observe(this.element);
        page.addPart(this.#refresher);
    }

    get #position() {
        return this.#chosen ?? this.#history.cycles;
    }

    async #refresh() {
        const page = this.#page;
        const scale = this.#scale;
        this.#unknownFrom = undefined;
        if (this.#isDragging) {
            return;
        }
        const history = await page.call("history.timeline");
        if (this.#isDragging) {
            return;
        }
        const hasMoved = history.cycles !== this.#history.cycles;
        this.#history = history;
        scale.points = history.times;
        if (hasMoved) {
            scale.reveal(this.#position);
        }
        if (history.enabled) {
            const { complete, known, tracks } = await page.call("history.processes", {
                from: scale.cyclesAt(0),
                to: scale.cyclesAt(scale.width),
                divisions: clamp(Math.round(scale.width / 2), 1, 4000),
            });
            this.#unknownFrom = complete ? undefined : known;
            this.#tracks = tracks;
            this.#tracks.forEach(({ pid }) => this.#lanes.add(pid));
        }
        this.#draw();
    }

    #draw() {
        const scale = this.#scale;
        const height = timelineHeight(this.#lanes.size);
        scale.width = Math.max(1, this.#drawing.getBoundingClientRect().width);
        this.#drawing.setAttribute("height", String(height));
        if (this.#history.enabled) {
            const pids = [...this.#lanes].sort((a, b) => a - b);
            const tracks = drawTracks(scale, this.#tracks, pids);
            patch(
                this.#content,
                drawRuler(scale, height),
                tracks,
                drawStops(scale, this.#history.stops),
                pids.length > 0 && drawUnknown(scale, this.#unknownFrom ?? Infinity),
            );
        } else {
            patch(
                this.#content,
                svg("text", { y: 20 }, "History is off. The command history 64 turns it on."),
            );
        }
        this.#drawPosition();
    }

    #drawPosition() {
        const { enabled, start, end } = this.#history;
        const cycles = this.#position;
        const time = clock(this.#scale.secondsOf(cycles));
        patch(
            this.#head,
            enabled && drawPlayhead(this.#scale, cycles, timelineHeight(this.#lanes.size)),
        );
        patch(
            this.#readout,
            h("div", { class: cycles < end ? "time past" : "time" }, time),
            h("div", { class: "dim" }, `cycle ${grouped(cycles)}`),
        );
        const values = { min: start, max: end, now: cycles, text: time };
        for (const [name, value] of Object.entries(values)) {
            this.slider.setAttribute(`aria-value${name}`, String(value));
        }
    }

    /**
     * Moves the machine. If more moves are asked for on the way, only the last of them follows.
     * @param {number} cycles
     */
    async #travel(cycles) {
        const page = this.#page;
        this.#chosen = clamp(cycles, this.#history.start, this.#history.end);
        this.#scale.reveal(this.#chosen);
        this.#draw();
        if (this.#isTravelling) {
            return;
        }
        this.#isTravelling = true;
        await page.attempt(async () => {
            for (let goal; goal !== this.#chosen && !this.#isDragging;) {
                goal = this.#chosen;
                const params = goal === this.#history.end ? {} : { cycles: goal };
                this.#history.cycles = (await page.call("history.goto", params)).cycles;
            }
        });
        this.#isTravelling = false;
        if (!this.#isDragging) {
            this.#forgetChoice();
        }
    }

    #forgetChoice() {
        this.#chosen = undefined;
        this.#preview.end();
        this.#drawPosition();
        this.#refresher.request();
    }

    /** @param {MouseEvent} event */
    #xOf(event) {
        return clamp(
            event.clientX - this.#drawing.getBoundingClientRect().left,
            0,
            this.#scale.width,
        );
    }

    /** @param {PointerEvent} event */
    #startDrag(event) {
        if (event.button === 0 && this.#history.enabled) {
            this.slider.setPointerCapture(event.pointerId);
            this.#isDragging = true;
            if (this.#page.status.running) {
                this.#page.attempt(() => this.#page.call("exec.pause"));
            }
            this.#drag(event);
        }
    }

    /** @param {PointerEvent} event */
    #drag(event) {
        if (!this.#isDragging) {
            return;
        }
        const x = this.#xOf(event);
        /** @param {{cycles: number}} stop */
        const distance = (stop) => Math.abs(this.#scale.xOf(stop.cycles) - x);
        const [nearest] = this.#history.stops
            .filter((stop) => distance(stop) < SNAP_PIXELS)
            .sort((a, b) => distance(a) - distance(b));
        this.#chosen = nearest?.cycles ?? this.#scale.cyclesAt(x);
        this.#preview.show(this.#position);
        this.#drawPosition();
    }

    /** @param {boolean} moves False if the drag was cancelled. */
    #endDrag(moves) {
        if (this.#isDragging) {
            this.#isDragging = false;
            if (moves) {
                this.#travel(this.#position);
            } else {
                this.#forgetChoice();
            }
        }
    }

    /** @param {number} factor */
    #zoomAtPlayhead(factor) {
        const scale = this.#scale;
        scale.zoomBy(factor, clamp(scale.xOf(this.#position), 0, scale.width));
        this.#showNewSpan();
    }

    #showNewSpan() {
        this.#draw();
        this.#refresher.request();
    }

    /** @param {WheelEvent} event */
    #onWheel(event) {
        event.preventDefault();
        if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
            this.#scale.panBy(event.deltaX || event.deltaY);
        } else {
            this.#scale.zoomBy(Math.exp(event.deltaY / 300), this.#xOf(event));
        }
        this.#showNewSpan();
    }

    /** @param {KeyboardEvent} event */
    #onKey(event) {
        const scale = this.#scale;
        const here = this.#position;
        const stops = this.#history.stops.map((stop) => stop.cycles);
        const step = event.shiftKey ? 1 : FIELD_SECONDS;
        /** @param {number} seconds */
        const moveBy = (seconds) => this.#travel(scale.cyclesOf(scale.secondsOf(here) + seconds));
        /** @type {Record<string, () => unknown>} */
        const actions = {
            ArrowLeft: () => moveBy(-step),
            ArrowRight: () => moveBy(step),
            Home: () => this.#travel(0),
            End: () => this.#travel(Infinity),
            "[": () => this.#travel(Math.max(...stops.filter((cycles) => cycles < here))),
            "]": () => this.#travel(Math.min(...stops.filter((cycles) => cycles > here))),
            "+": () => this.#zoomAtPlayhead(1 / 2),
            "=": () => this.#zoomAtPlayhead(1 / 2),
            "-": () => this.#zoomAtPlayhead(2),
            Escape: () => this.#endDrag(false),
        };
        if (event.key in actions && !event.ctrlKey && !event.metaKey && !event.altKey) {
            event.preventDefault();
            actions[event.key]();
        }
    }
}
