/** Draws a whole field, with its blanking, its picture, a mark for each event, and the beam. */

import { h } from "../ui/dom.js";
import { KINDS, isWrite } from "./field_events.js";
import { canvasOf } from "./picture.js";

const LINE_HEIGHT = 2; // in columns, as in a picture
const MARGIN = { left: 34, top: 18, right: 10, bottom: 8 }; // pixels, with room for the rulers
const REACH = 10; // pixels from the pointer to a mark that it picks
const MARK = 2; // half the side of a mark, in pixels
const COLOURS = { blanking: "#24272e", rule: "#ffffff14", text: "#8f97a3", beam: "#f0b64f" };

export class FieldMap {
    #canvas = h("canvas", { role: "img", "aria-label": "The field, with a mark for each event" });
    element = h("div", { class: "field-map" }, this.#canvas);

    /** @type {any} The result of screen.events that is shown. */
    #field;
    /** @type {HTMLCanvasElement | undefined} */
    #picture;
    /** @type {any[]} The events that have a ring round them. */
    #ringed = [];
    #scale = 1;
    #left = 0;
    #top = 0;

    constructor() {
        new ResizeObserver(() => this.#draw()).observe(this.element);
    }

    /** @param {any} field */
    show(field) {
        this.#field = field;
        this.#picture = field.picture && canvasOf(field.picture);
    }

    /** @param {any[]} events */
    drawWithRings(events) {
        this.#ringed = events;
        this.#draw();
    }

    /** @param {{line: number, column: number}} position */
    #pointOf({ line, column }) {
        return {
            x: this.#left + column * this.#scale,
            y: this.#top + (line + 0.5) * LINE_HEIGHT * this.#scale,
        };
    }

    /**
     * Returns the beam's position under the pointer, if it is in the field, and the nearest event.
     * @param {MouseEvent} pointer
     */
    pick({ offsetX, offsetY }) {
        let event;
        let least = REACH;
        for (const candidate of this.#field?.events ?? []) {
            const { x, y } = this.#pointOf(candidate);
            const distance = Math.hypot(x - offsetX, y - offsetY);
            if (distance <= least) {
                [event, least] = [candidate, distance];
            }
        }
        const line = Math.floor((offsetY - this.#top) / this.#scale / LINE_HEIGHT);
        const column = Math.floor((offsetX - this.#left) / this.#scale);
        const isInside =
            line >= 0 && line < this.#field?.lines && column >= 0 && column < this.#field?.columns;
        return { event, position: isInside ? { line, column } : undefined };
    }

    #draw() {
        const { clientWidth: width, clientHeight: height } = this.element;
        const context = this.#canvas.getContext("2d");
        if (!this.#field || !width || !context) {
            return;
        }
        const { columns, lines } = this.#field;
        const across = width - MARGIN.left - MARGIN.right;
        const down = height - MARGIN.top - MARGIN.bottom;
        this.#scale = Math.max(Math.min(across / columns, down / (lines * LINE_HEIGHT)), 0.01);
        this.#left = MARGIN.left + (across - columns * this.#scale) / 2;
        this.#top = MARGIN.top + (down - lines * LINE_HEIGHT * this.#scale) / 2;
        this.#canvas.width = width * devicePixelRatio;
        this.#canvas.height = height * devicePixelRatio;
        context.scale(devicePixelRatio, devicePixelRatio);
        this.#drawPicture(context);
        this.#drawRulers(context);
        this.#drawBeam(context);
        this.#drawMarks(context);
    }

    /**
     * The VDG draws its bottom border after field sync, so a picture may wrap round to the top.
     * @param {CanvasRenderingContext2D} context
     */
    #drawPicture(context) {
        const { columns, lines, picture, picture_line, picture_column } = this.#field;
        context.save();
        context.translate(this.#left, this.#top);
        context.scale(this.#scale, this.#scale);
        context.rect(0, 0, columns, lines * LINE_HEIGHT);
        context.clip();
        context.fillStyle = COLOURS.blanking;
        context.fill();
        context.filter = "brightness(0.6)";
        for (const line of this.#picture ? [picture_line, picture_line - lines] : []) {
            const source = /** @type {HTMLCanvasElement} */ (this.#picture);
            const height = picture.rows * picture.row_height;
            context.drawImage(source, picture_column, line * LINE_HEIGHT, picture.width, height);
        }
        context.restore();
    }

    /** @param {CanvasRenderingContext2D} context */
    #drawRulers(context) {
        const { columns, lines } = this.#field;
        const corner = this.#pointOf({ line: lines - 0.5, column: columns });
        context.font = "10px system-ui, sans-serif";
        context.textBaseline = "middle";
        context.textAlign = "right";
        for (let line = 0; line < lines; line += 50) {
            const { x, y } = this.#pointOf({ line, column: 0 });
            context.fillStyle = COLOURS.text;
            context.fillText(String(line), x - 5, y);
            context.fillStyle = COLOURS.rule;
            context.fillRect(x, Math.round(y), corner.x - x, 1);
        }
        context.textAlign = "center";
        context.fillStyle = COLOURS.text;
        for (let column = 0; column < columns; column += 200) {
            context.fillText(String(column), this.#pointOf({ line: 0, column }).x, this.#top - 8);
        }
    }

    /** @param {CanvasRenderingContext2D} context */
    #drawBeam(context) {
        const { x, y } = this.#pointOf(this.#field.beam);
        context.fillStyle = COLOURS.beam;
        context.fillRect(this.#left, Math.floor(y), x - this.#left, 1);
        context.fillRect(Math.floor(x), y - 6, 1, 12);
    }

    /**
     * A write is a square and anything else is a diamond. Those of the field before are fainter.
     * @param {CanvasRenderingContext2D} context
     */
    #drawMarks(context) {
        context.strokeStyle = "#000";
        for (const event of this.#field.events) {
            const point = this.#pointOf(event);
            const [x, y] = [Math.round(point.x), Math.round(point.y)];
            context.globalAlpha = event.field < this.#field.beam.field ? 0.55 : 1;
            context.fillStyle = KINDS[event.kind].colour;
            context.beginPath();
            if (isWrite(event)) {
                context.rect(x - MARK, y - MARK, 2 * MARK, 2 * MARK);
            } else {
                const radius = event.kind === "rti" ? MARK + 1 : MARK + 2;
                context.moveTo(x - radius, y);
                context.lineTo(x, y - radius);
                context.lineTo(x + radius, y);
                context.lineTo(x, y + radius);
                context.closePath();
            }
            context.stroke();
            context.fill();
        }
        context.globalAlpha = 1;
        context.strokeStyle = "#fff";
        for (const { x, y } of this.#ringed.map((event) => this.#pointOf(event))) {
            context.beginPath();
            context.arc(x, y, 7, 0, 2 * Math.PI);
            context.stroke();
        }
    }
}
