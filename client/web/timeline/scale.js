/** Converts between cycles, emulated seconds and pixels, for the part of history that is shown. */

/** @typedef {{cycles: number, seconds: number}} Point */

const SHORTEST_SPAN = 0.0005; // seconds
const LABEL_PIXELS = 90;
const TICK_SECONDS = [
    0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15,
    30, 60, 120, 300, 600, 1800, 3600,
];

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamp(value, low, high) {
    return Math.max(low, Math.min(value, high));
}

/**
 * @param {Point[]} points
 * @param {keyof Point} from
 * @param {keyof Point} to
 * @param {number} value
 */
function interpolate(points, from, to, value) {
    const index = points.findIndex((point) => point[from] >= value);
    if (index <= 0) {
        return points[index < 0 ? points.length - 1 : 0][to];
    }
    const [low, high] = [points[index - 1], points[index]];
    return low[to] + ((value - low[from]) / (high[from] - low[from])) * (high[to] - low[to]);
}

export class Scale {
    /** @type {Point[]} The `times` of history.timeline. */
    points = [{ cycles: 0, seconds: 0 }];
    width = 1;
    /** @type {{from: number, span: number} | undefined} In seconds. Without it, all is shown. */
    zoom;

    get #whole() {
        const from = this.points[0].seconds;
        const span = this.points[this.points.length - 1].seconds - from;
        return { from, span: Math.max(span, SHORTEST_SPAN) };
    }

    get shown() {
        return this.zoom ?? this.#whole;
    }

    /** @param {number} cycles */
    secondsOf(cycles) {
        return interpolate(this.points, "cycles", "seconds", cycles);
    }

    /** @param {number} seconds */
    cyclesOf(seconds) {
        return Math.round(interpolate(this.points, "seconds", "cycles", seconds));
    }

    /** @param {number} seconds */
    #xOfSeconds(seconds) {
        return ((seconds - this.shown.from) / this.shown.span) * this.width;
    }

    /** @param {number} cycles */
    xOf(cycles) {
        return this.#xOfSeconds(this.secondsOf(cycles));
    }

    /** @param {number} x */
    cyclesAt(x) {
        return this.cyclesOf(this.shown.from + (this.shown.span * x) / this.width);
    }

    /**
     * @param {number} from
     * @param {number} span
     */
    #show(from, span) {
        const whole = this.#whole;
        const latest = whole.from + whole.span - span;
        this.zoom = span < whole.span ? { from: clamp(from, whole.from, latest), span } : undefined;
    }

    /**
     * Multiplies the span that is shown. The time at `x` stays where it is.
     * @param {number} factor
     * @param {number} x
     */
    zoomBy(factor, x) {
        const { from, span } = this.shown;
        const next = Math.max(span * factor, SHORTEST_SPAN);
        this.#show(from + ((span - next) * x) / this.width, next);
    }

    /** @param {number} pixels */
    panBy(pixels) {
        const { from, span } = this.shown;
        this.#show(from + (span * pixels) / this.width, span);
    }

    /**
     * Pans so that a cycle is in the middle, unless it is in sight already.
     * @param {number} cycles
     */
    reveal(cycles) {
        const x = this.xOf(cycles);
        this.panBy(x < 0 || x > this.width ? x - this.width / 2 : 0);
    }

    /** Returns the round times to label, and how many decimals their labels need. */
    ticks() {
        const { from, span } = this.shown;
        const least = (span * LABEL_PIXELS) / this.width;
        const step =
            TICK_SECONDS.find((seconds) => seconds >= least) ?? 3600 * Math.ceil(least / 3600);
        const ticks = [];
        for (let n = Math.ceil(from / step); n * step <= from + span; n++) {
            ticks.push({ seconds: n * step, x: this.#xOfSeconds(n * step) });
        }
        return { ticks, decimals: Math.max(0, Math.ceil(-Math.log10(step) - 1e-9)) };
    }
}
