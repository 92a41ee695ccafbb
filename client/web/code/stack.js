/** The frames of a backtrace. */

import { h } from "../ui/dom.js";
import { baseName, hex } from "../ui/format.js";
import { ROW } from "../ui/rows.js";

/** @type {Record<string, string>} How a frame was left, where that is not by a plain call. */
const DEPARTURES = { system_call: "system call", interrupt: "interrupted" };

/**
 * @param {any[]} frames
 * @param {number} selected A level.
 * @param {(level: number) => void} select
 */
export function drawStack(frames, selected, select) {
    return frames.map(({ level, site, symbol, file, line, kind, guess, text, ...frame }) => {
        /** @type {{name: string, text: string}[] | undefined} */
        const given = frame.arguments;
        const call = given ? `(${given.map((a) => `${a.name}=${a.text}`).join(", ")})` : "";
        const name = ((file && frame.function) || symbol || hex(site)) + call;
        const where = file
            ? `${baseName(file)}:${line}`
            : (DEPARTURES[kind] ?? (symbol && hex(site)));
        const notes = [frame.follows_gap && "frames are missing above", guess && "a guess", where];
        return h(
            "div",
            {
                ...ROW,
                class: "row",
                title: `${name}\n${hex(site)}  ${text}`,
                "aria-selected": String(level === selected),
                onclick: () => select(level),
            },
            h("span", { class: "dim" }, level),
            h("span", { class: "grow" }, name),
            h("span", { class: "note" }, notes.filter(Boolean).join(" · ")),
        );
    });
}
