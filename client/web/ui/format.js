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
 * Returns a size, such as `300 B` or `7.8 KB`.
 * @param {number} bytes
 */
export function size(bytes) {
    return bytes < 1024 ? `${bytes} B` : `${Number((bytes / 1024).toFixed(1))} KB`;
}

/**
 * Returns an emulated time as minutes and seconds, such as `1:02.500`.
 * @param {number} seconds
 */
export function clock(seconds, decimals = 3) {
    const rounded = Number(seconds.toFixed(decimals));
    const rest = rounded % 60;
    return `${Math.floor(rounded / 60)}:${rest < 10 ? "0" : ""}${rest.toFixed(decimals)}`;
}

/**
 * Returns the last part of a path.
 * @param {string} path
 */
export function baseName(path) {
    return path.slice(path.lastIndexOf("/") + 1);
}

/** @param {string} text */
export function capitalised(text) {
    return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * Returns the message of something that was thrown, as a sentence. A file's name or a symbol at
 * its start keeps its case.
 * @param {unknown} error
 */
export function sentence(error) {
    const text = error instanceof Error ? error.message : String(error);
    const startsWithWord = /^[a-z]+[,:]?(\s|$)/.test(text);
    return (startsWithWord ? capitalised(text) : text) + (/[.?!]$/.test(text) ? "" : ".");
}

/**
 * Decodes the protocol's string of hex digits.
 * @param {string} text
 */
export function bytesOf(text) {
    const bytes = new Uint8Array(text.length / 2);
    /** @param {number} code Of a digit, or of a letter in either case. */
    const valueOf = (code) => (code & 15) + (code >> 6) * 9;
    for (let i = 0; i < bytes.length; i++) {
        bytes[i] = 16 * valueOf(text.charCodeAt(2 * i)) + valueOf(text.charCodeAt(2 * i + 1));
    }
    return bytes;
}
