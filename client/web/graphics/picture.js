/** Turns the pictures and colours of the daemon's results into the browser's. */

import { h } from "../ui/dom.js";
import { bytesOf, digits } from "../ui/format.js";

/**
 * @typedef {object} Picture
 * @property {number} width
 * @property {number} rows
 * @property {number} row_height How many times each row is shown.
 * @property {number[]} colours
 * @property {string} pixels In hex. Each is an index of `colours`.
 */

/** @param {number} colour As 0xRRGGBB. */
export function cssColour(colour) {
    return `#${digits(colour, 6)}`;
}

/**
 * Returns a canvas that holds each row of the picture once.
 * @param {Picture} picture
 */
export function canvasOf({ width, rows, colours, pixels }) {
    const channels = colours.flatMap((colour) => [colour >> 16, colour >> 8, colour, 255]);
    const table = new Uint32Array(Uint8Array.from(channels).buffer);
    const image = new ImageData(width, rows);
    const words = new Uint32Array(image.data.buffer);
    bytesOf(pixels).forEach((pixel, i) => (words[i] = table[pixel]));
    const canvas = h("canvas", { width, height: rows });
    canvas.getContext("2d")?.putImageData(image, 0, 0);
    return canvas;
}
