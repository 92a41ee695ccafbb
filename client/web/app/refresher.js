/** Runs one part's refreshes so that they never overlap, and never come faster than can be seen. */

const SHORTEST_GAP = 30; // milliseconds

export class Refresher {
    #refresh;
    #pause;
    #isBusy = false;
    #isWanted = false;
    #timer = 0;

    /**
     * @param {() => Promise<void>} refresh It must not throw.
     * @param {() => number | undefined} pause Gives the milliseconds until the next refresh, if one
     *     should come without being requested.
     */
    constructor(refresh, pause) {
        this.#refresh = refresh;
        this.#pause = pause;
    }

    /** Refreshes at once, or after the refresh that is under way. A hidden tab does nothing. */
    async request() {
        this.#isWanted = true;
        if (this.#isBusy) {
            return;
        }
        this.#isBusy = true;
        clearTimeout(this.#timer);
        while (this.#isWanted && !document.hidden) {
            this.#isWanted = false;
            await this.#refresh();
            await new Promise((resolve) => setTimeout(resolve, SHORTEST_GAP));
        }
        this.#isBusy = false;
        const pause = this.#pause();
        if (pause !== undefined && !document.hidden) {
            this.#timer = window.setTimeout(() => this.request(), pause);
        }
    }
}
