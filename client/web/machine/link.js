/** What the keyboard, the mouse and the gamepads share: the way to the machine, and its state. */

/** @typedef {import("../rpc.js").Rpc} Rpc */
/** @typedef {(text: string, isError: boolean) => void} Notify */

export class Link {
    /** The machine's name, as for --machine. It is empty until the daemon has answered. */
    machine = "";
    running = false;

    #rpc;
    #screen;
    #historyEnd = Infinity;
    #closed = false;

    /** @param {Rpc} rpc @param {import("./screen.js").Screen} screen @param {Notify} notify */
    constructor(rpc, screen, notify) {
        this.#rpc = rpc;
        this.#screen = screen;
        this.notify = notify;
        rpc.on("running", () => this.#noteRunning());
        rpc.on("stopped", () => (this.running = false));
        rpc.on("close", () => {
            this.running = false;
            this.#closed = true;
        });
    }

    async open() {
        const status = await this.call("machine.status");
        this.machine = status?.machine ?? "";
        if (status?.running) {
            await this.#noteRunning();
        }
    }

    /** Whether the machine is running through its recorded past, which any input would drop. */
    get isReplaying() {
        return this.#screen.cycles < this.#historyEnd;
    }

    /**
     * Calls a method for its result. A failure is shown to the user, and gives undefined.
     * @param {string} method @param {object} [params]
     * @param {(message: string) => void} [onFailure]
     */
    async call(method, params, onFailure) {
        try {
            return await this.#rpc.call(method, params);
        } catch (error) {
            const { message } = /** @type {Error} */ (error);
            if (!this.#closed) {
                this.notify(message, true);
                onFailure?.(message);
            }
            return undefined;
        }
    }

    async #noteRunning() {
        this.running = true;
        this.#historyEnd = Infinity;
        const history = await this.call("history.status");
        this.#historyEnd = history?.cycles < history?.end ? history.end : 0;
    }
}
