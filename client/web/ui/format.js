/** Writes numbers as the prompt does. */

/**
 * @param {number} value
 * @param {number} width The least number of digits.
 */
export function digits(value, width) {
    return value.toString(16).toUpperCase().padStart(width, "0");
}

/**
 * Returns a number in hex with its dollar sign, such as `$C000`.
 * @param {number} value
 */
export function hex(value, width = 4) {
    return `$${digits(value, width)}`;
}

/**
 * Returns a number with commas between its thousands.
 * @param {number} value
 */
export function grouped(value) {
    return value.toLocaleString("en");
}

/**
 * Decodes the protocol's string of hex digits.
 * @param {string} text
 */
export function bytesOf(text) {
    const bytes = new Uint8Array(text.length / 2);
    for (let i = 0; i < bytes.length; i++) {
        bytes[i] = parseInt(text.slice(2 * i, 2 * i + 2), 16);
    }
    return bytes;
}
