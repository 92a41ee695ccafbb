/** What all parts of the page share: the connection, the machine's status, and when to refresh. */

import { sentence } from "../ui/format.js";
import { showNotice } from "./notices.js";
import { Refresher } from "./refresher.js";

const STATUS_INTERVAL = 250; // milliseconds

// A search of history sends no `running` event, so the status is read if an action takes this long.
const SLOW_MILLISECONDS = 300;

/** @typedef {import("./view.js").Page} Page */
/** @typedef {Pick<Page, "call" | "on">} Connection */

/** @implements {Page} */
export class SharedPage {
    /** @type {any} */
    status;
    isConnected = true;
    /** @type {Page["open"]} The workspace replaces this. */
    open = () => {};

    /** @type {Refresher[]} */
    #parts = [];
    /** @type {(() => void)[]} */
    #statusListeners = [];
    #isStale = true;
    #statusRefresher = new Refresher(
        () => this.#readStatus(),
        () => this.whileRunning(STATUS_INTERVAL),
    );

    /**
     * @param {Connection} connection
     * @param {any} status The result of machine.status.
     */
    constructor(connection, status) {
        this.call = connection.call.bind(connection);
        this.on = connection.on.bind(connection);
        this.status = status;
        for (const event of ["stopped", "running", "changed"]) {
            this.on(event, this.refresh);
        }
        this.on("warning", (warning) => this.notify(sentence(warning.message)));
        document.addEventListener("visibilitychange", this.refresh);
        matchMedia("(prefers-color-scheme: dark)").addEventListener("change", this.refresh);
    }

    async #readStatus() {
        const wasRunning = this.status.running;
        const wasStale = this.#isStale;
        this.#isStale = false;
        try {
            this.status = await this.call("machine.status");
        } catch {
            return; // Only a lost connection does this, and the page says so.
        }
        this.#statusListeners.forEach((listener) => listener());
        if (wasStale || wasRunning !== this.status.running) {
            this.#parts.forEach((part) => part.request());
        }
    }

    /**
     * Returns the interval if the machine is running, for use as a Refresher's pause.
     * @param {number | undefined} interval
     */
    whileRunning(interval) {
        return this.isConnected && this.status.running ? interval : undefined;
    }

    /**
     * Has a part refreshed after each stop and each change.
     * @param {Refresher} part
     */
    addPart(part) {
        this.#parts.push(part);
    }

    /**
     * Calls the listener now, and each time that `status` has been read again.
     * @param {() => void} listener
     */
    onStatus(listener) {
        this.#statusListeners.push(listener);
        listener();
    }

    refresh = () => {
        this.#isStale = true;
        this.#statusRefresher.request();
    };

    /** @type {Page["goTo"]} */
    goTo = async (cycles) => {
        await this.call("history.goto", { cycles });
    };

    /** @type {Page["goToWrite"]} */
    goToWrite = async (place) => {
        /** @param {object} params */
        const search = (params) => this.call("history.who_wrote", params).finally(this.refresh);
        let write = await search(place);
        if (!write.found && place.bits) {
            write = await search({ ...place, bits: undefined });
        }
        if (!write.found) {
            throw new Error("history holds no write to that byte");
        }
        await this.goTo(write.cycles);
        this.open("code", {});
        return write;
    };

    /** @type {Page["attempt"]} */
    attempt = async (action) => {
        const timer = setTimeout(this.refresh, SLOW_MILLISECONDS);
        try {
            await action();
        } catch (error) {
            this.notify(sentence(error));
        }
        clearTimeout(timer);
    };

    /** @type {Page["notify"]} */
    notify = (message) => {
        if (this.isConnected) {
            showNotice(message);
        }
    };
}
