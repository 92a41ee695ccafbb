/** Draws the timeline as SVG: a ruler with the stops, and a lane for each process ID. */

import { stopReason } from "../app/stops.js";
import { svg } from "../ui/dom.js";
import { clock, hex } from "../ui/format.js";
import { processTint } from "../ui/theme.js";
import { clamp } from "./scale.js";

/** @typedef {import("./scale.js").Scale} Scale */
/** @typedef {{pid: number, module: string, start: number, end: number, runs: number[]}} Track */

const RULER_HEIGHT = 28;
const LANE_HEIGHT = 17;
const MOST_LANES = 6; // more than this share the same height
const LABEL_CHARACTER_WIDTH = 6.4;
const SHORTEST_LABELLED_BAR = 30;

/** @param {number} lanes */
export function timelineHeight(lanes) {
    return RULER_HEIGHT + Math.min(lanes, MOST_LANES) * LANE_HEIGHT + 4;
}

/**
 * @param {Scale} scale
 * @param {number} height
 */
export function drawRuler(scale, height) {
    const { ticks, decimals } = scale.ticks();
    return svg(
        "g",
        { class: "ruler" },
        svg("path", {
            class: "grid",
            d: ticks.map(({ x }) => `M${Math.round(x) + 0.5} 3V${height}`).join(""),
        }),
        svg("rect", { class: "rail", y: 18, width: scale.width, height: 4, rx: 2 }),
        ticks
            .filter(({ x }) => x < scale.width - 50)
            .map(({ x, seconds }) => svg("text", { x: x + 5, y: 12 }, clock(seconds, decimals))),
    );
}

/**
 * @param {Scale} scale
 * @param {any[]} stops Those of history.timeline.
 */
export function drawStops(scale, stops) {
    const marks = stops.map((stop) => {
        const x = scale.xOf(stop.cycles);
        const attributes = {
            class: stop.breakpoint ? "stop hit" : "stop",
            d: stop.breakpoint ? `M${x} 14l6 6-6 6-6-6z` : `M${x} 16l4 4-4 4-4-4z`,
        };
        const title = svg("title", {}, `${stopReason(stop)} at ${hex(stop.pc)}`);
        return x >= -1 && x <= scale.width + 1 && svg("path", attributes, title);
    });
    return svg("g", {}, marks);
}

/**
 * Returns a path with a bar for each run, whose height shows how much of the CPU the process had.
 * @param {Scale} scale
 * @param {number[]} runs
 * @param {number} height
 */
function runsPath(scale, runs, height) {
    let path = "";
    for (let i = 0; i < runs.length; i += 3) {
        const left = clamp(scale.xOf(runs[i]), 0, scale.width);
        const width = clamp(scale.xOf(runs[i + 1]), 0, scale.width) - left;
        const share = (runs[i + 2] / Math.max(1, runs[i + 1] - runs[i])) * Math.min(1, width);
        const bar = (height * (0.25 + 0.75 * share)).toFixed(1);
        path += `M${left.toFixed(1)} ${height}v-${bar}h${Math.max(1, width).toFixed(1)}v${bar}z`;
    }
    return path;
}

/**
 * Names a track inside its bar, or beside a bar that is too short for any text.
 * @param {Track} track
 * @param {number} left
 * @param {number} width
 * @param {number} limit Where the next track of the lane starts.
 * @param {number} y
 */
function drawLabel({ pid, module }, left, width, limit, y) {
    const isInside = width >= SHORTEST_LABELLED_BAR;
    const x = (isInside ? left : left + width) + 4;
    const room = Math.floor(((isInside ? left + width : limit) - x) / LABEL_CHARACTER_WIDTH);
    const text = [`${pid} ${module}`, module].find(({ length }) => length <= room);
    return svg("text", { x, y }, text ?? (isInside && `${module.slice(0, room - 1)}…`));
}

/**
 * @param {Scale} scale
 * @param {Track} track
 * @param {number} top
 * @param {number} height
 * @param {number} limit Where the next track of the lane starts.
 */
function drawTrack(scale, track, top, height, limit) {
    const left = clamp(scale.xOf(track.start), 0, scale.width);
    const width = Math.max(1, clamp(scale.xOf(track.end), 0, scale.width) - left);
    const name = `${track.pid} ${track.module}`;
    const label = height > 10 && drawLabel(track, left, width, limit, height / 2);
    return svg(
        "g",
        { class: "track", style: processTint(track.pid), transform: `translate(0 ${top})` },
        svg("title", {}, name),
        svg("rect", { x: left, width, height, rx: 2 }),
        svg("path", { d: runsPath(scale, track.runs, height) }),
        label,
    );
}

/**
 * @param {Scale} scale
 * @param {Track[]} tracks
 * @param {number[]} pids One for each lane, in order.
 */
export function drawTracks(scale, tracks, pids) {
    const laneHeight = LANE_HEIGHT * Math.min(1, MOST_LANES / pids.length);
    const lanes = pids.flatMap((pid, lane) =>
        tracks
            .filter((track) => track.pid === pid)
            .map((track, i, all) => {
                const limit = i + 1 < all.length ? scale.xOf(all[i + 1].start) : scale.width;
                return drawTrack(
                    scale,
                    track,
                    RULER_HEIGHT + lane * laneHeight,
                    laneHeight * 0.88,
                    limit,
                );
            }),
    );
    return svg("g", {}, lanes);
}

/**
 * Says that the daemon has yet to replay history from this cycle on, unless that is nearly done.
 * @param {Scale} scale
 * @param {number} known
 */
export function drawUnknown(scale, known) {
    const x = Math.max(0, scale.xOf(known)) + 6;
    const y = RULER_HEIGHT + 12;
    return x < scale.width - 200 && svg("text", { x, y }, "Finding the processes…");
}

/**
 * Draws the present moment, and a veil over the recorded future.
 * @param {Scale} scale
 * @param {number} cycles
 * @param {number} height
 */
export function drawPlayhead(scale, cycles, height) {
    const x = scale.xOf(cycles);
    const left = clamp(x, 0, scale.width);
    return [
        svg("rect", {
            class: "future",
            x: left,
            y: 15,
            width: scale.width - left,
            height: height - 15,
        }),
        Math.abs(x - left) < 1 &&
            svg("path", { class: "playhead", d: `M${x - 5} 1h10v6l-4 4V${height}h-2V11l-4-4z` }),
    ];
}
