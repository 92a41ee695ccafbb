/**
 * Draws the machine's picture on a canvas, from the daemon's binary messages. It knows nothing of
 * how they arrive. docs/web.md gives their format.
 */

const HEADER_SIZE = 24;
const COLOURS = 256;
const FLAG_STOPPED = 1;
const FLAG_COLOURS = 2;

export class Screen {
    /** The field and the cycle of the picture that is shown. */
    field = 0;
    cycles = 0;
    /** Whether it is the picture of a stopped machine. */
    stopped = false;

    #context;
    #image = new ImageData(1, 1);
    /** Each colour as the four bytes of a pixel in an ImageData. */
    #colours = new Uint32Array(COLOURS);

    /** @param {HTMLCanvasElement} canvas */
    constructor(canvas) {
        this.canvas = canvas;
        this.#context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    }

    /**
     * Applies the changes in a picture message, and sends the canvas the event "picture".
     * @param {ArrayBuffer} message
     */
    show(message) {
        const view = new DataView(message);
        const flags = view.getUint8(1);
        const width = view.getUint16(2);
        const rowHeight = view.getUint16(6);
        this.field = Number(view.getBigUint64(8));
        this.cycles = Number(view.getBigUint64(16));
        this.stopped = (flags & FLAG_STOPPED) !== 0;

        let at = HEADER_SIZE;
        if (flags & FLAG_COLOURS) {
            this.#resize(width, view.getUint16(4) * rowHeight);
            this.#setColours(new Uint8Array(message, at, 3 * COLOURS));
            at += 3 * COLOURS;
        }
        let top = Infinity;
        let bottom = 0;
        while (at < message.byteLength) {
            const y = view.getUint16(at) * rowHeight;
            const rows = view.getUint16(at + 2);
            this.#paint(new Uint8Array(message, at + 4, rows * width), y, rowHeight);
            at += 4 + rows * width;
            top = Math.min(top, y);
            bottom = y + rows * rowHeight;
        }
        if (bottom > 0) {
            this.#context.putImageData(this.#image, 0, 0, 0, top, width, bottom - top);
        }
        this.canvas.dispatchEvent(new Event("picture"));
    }

    /**
     * The pixel under the mouse, as screen.pixel counts them. It may lie outside the picture.
     * @param {MouseEvent} event
     */
    pointAt(event) {
        const { width, height } = this.canvas;
        const box = this.canvas.getBoundingClientRect();
        let scaleX = box.width / width;
        let scaleY = box.height / height;
        if (getComputedStyle(this.canvas).objectFit === "contain") {
            scaleX = scaleY = Math.min(scaleX, scaleY);
        }
        return {
            x: Math.floor((event.clientX - box.left - box.width / 2) / scaleX + width / 2),
            y: Math.floor((event.clientY - box.top - box.height / 2) / scaleY + height / 2),
        };
    }

    /** @param {{x: number, y: number}} point */
    contains({ x, y }) {
        return x >= 0 && y >= 0 && x < this.canvas.width && y < this.canvas.height;
    }

    /** @param {number} width @param {number} height */
    #resize(width, height) {
        if (width !== this.#image.width || height !== this.#image.height) {
            this.#image = new ImageData(width, height);
            this.canvas.width = width;
            this.canvas.height = height;
        }
    }

    /** @param {Uint8Array} rgb */
    #setColours(rgb) {
        const bytes = new Uint8Array(this.#colours.buffer).fill(0xff);
        for (let i = 0; i < COLOURS; i++) {
            bytes.set(rgb.subarray(3 * i, 3 * i + 3), 4 * i);
        }
    }

    /** @param {Uint8Array} rows @param {number} y @param {number} rowHeight */
    #paint(rows, y, rowHeight) {
        const { width } = this.#image;
        const colours = this.#colours;
        const pixels = new Uint32Array(this.#image.data.buffer);
        for (let from = 0, to = y * width; from < rows.length; from += width) {
            for (let x = 0; x < width; x++) {
                pixels[to + x] = colours[rows[from + x]];
            }
            for (let copy = 1; copy < rowHeight; copy++) {
                pixels.copyWithin(to + copy * width, to, to + width);
            }
            to += rowHeight * width;
        }
    }
}
