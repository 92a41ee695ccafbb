/** Says in words why and where the machine stopped. */

import { baseName, hex } from "../ui/format.js";

/** @type {Record<string, string>} */
const REASONS = {
    breakpoint: "Breakpoint",
    watchpoint: "Watchpoint",
    catchpoint: "Catchpoint",
    step: "Stepped",
    pause: "Paused",
    limit: "Reached the limit",
    text: "The text appeared",
    exit: "The process ended",
    history_start: "Start of history",
    goto: "Moved in history",
    snapshot: "Loaded a snapshot",
};

/**
 * Returns such as `Breakpoint 2`.
 * @param {{reason: string, breakpoint?: number}} stop
 */
export function stopReason(stop) {
    const words = REASONS[stop.reason] ?? `Stopped (${stop.reason})`;
    return stop.breakpoint ? `${words} ${stop.breakpoint}` : words;
}

/**
 * Returns what a watchpoint or a catchpoint saw, or else an empty string.
 * @param {any} stop
 * @returns {string}
 */
export function stopDetail(stop) {
    if (stop.access === undefined) {
        return stop.detail ?? "";
    }
    const before = stop.previous === undefined ? "" : `${hex(stop.previous, 2)} → `;
    return `${stop.access} of ${hex(stop.address)}, ${before}${hex(stop.value, 2)}`;
}

/**
 * Returns such as `$4003 loop+3 (game.asm:12)`.
 * @param {{pc: number, symbol?: string, file?: string, line?: number}} place
 */
export function placeName({ pc, symbol, file, line }) {
    return [hex(pc), symbol, file && `(${baseName(file)}:${line})`].filter(Boolean).join(" ");
}
