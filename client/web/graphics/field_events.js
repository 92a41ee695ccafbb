/** How the events of screen.events are named and marked. */

import { hex } from "../ui/format.js";

/**
 * The map is dark in both themes, so these colours do not follow the theme.
 * @type {Record<string, {label: string, colour: string, summary: string}>}
 */
export const KINDS = {
    irq: { label: "IRQ", colour: "#ff5c57", summary: "The CPU takes an IRQ" },
    firq: { label: "FIRQ", colour: "#ffa033", summary: "The CPU takes a FIRQ" },
    nmi: { label: "NMI", colour: "#ff7ad9", summary: "The CPU takes an NMI" },
    rti: { label: "RTI", colour: "#c9a58a", summary: "The CPU returns from an interrupt" },
    palette: { label: "Palette", colour: "#ffe94d", summary: "Writes to the palette and border" },
    video: { label: "Video", colour: "#4dd8ff", summary: "Writes to the mode and the offsets" },
    memory: { label: "Memory", colour: "#a98bff", summary: "Writes to the memory map" },
    timer: { label: "Timer", colour: "#ffffff", summary: "Writes to the timer and its enables" },
    sound: { label: "Sound", colour: "#5fe08a", summary: "Writes to the DAC" },
    disk: { label: "Disk", colour: "#5c8dff", summary: "Writes to the disk controllers" },
    other: { label: "Other", colour: "#9aa3b0", summary: "Other writes, such as keyboard scans" },
};

/** @param {any} event */
export function isWrite(event) {
    return event.value !== undefined;
}

/**
 * Returns text such as `gime_palette+3 = $24` or `IRQ from vsync`.
 * @param {any} event
 */
export function describeEvent(event) {
    if (isWrite(event)) {
        return `${event.register ?? hex(event.address)} = ${hex(event.value, 2)}`;
    }
    const { label } = KINDS[event.kind];
    return event.sources?.length ? `${label} from ${event.sources.join(" and ")}` : label;
}
