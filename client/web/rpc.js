/** The page's connection to the daemon: JSON-RPC 2.0 over the WebSocket at /rpc. */

/**
 * What the page's modules need of a connection. Another transport can provide the same.
 *
 * @typedef {object} Rpc
 * @property {(method: string, params?: object) => Promise<any>} call
 *   Gives the method's result, or fails with an Error that has the daemon's message.
 * @property {(event: string, handler: (params: any) => void) => () => void} on
 *   Listens for one of the daemon's events, and returns a function that stops listening. There are
 *   two more: "binary" gives an ArrayBuffer of picture or sound, and "close" ends the connection.
 */

/** A call that failed. `code` is the JSON-RPC error code, or 0 if the connection has closed. */
export class RpcError extends Error {
    /** @param {{code: number, message: string}} error */
    constructor({ code, message }) {
        super(message);
        this.code = code;
    }
}

const CLOSED = { code: 0, message: "The connection to the daemon has closed." };

/** @implements {Rpc} */
class Connection {
    #socket;
    #lastId = 0;
    /** @type {Map<number, {resolve: (result: any) => void, reject: (error: Error) => void}>} */
    #calls = new Map();
    #events = new EventTarget();

    /** @param {WebSocket} socket */
    constructor(socket) {
        this.#socket = socket;
        socket.binaryType = "arraybuffer";
        socket.addEventListener("message", ({ data }) => this.#receive(data));
        socket.addEventListener("close", () => this.#end());
    }

    /** @type {Rpc["call"]} */
    call(method, params = {}) {
        if (this.#socket.readyState !== WebSocket.OPEN) {
            return Promise.reject(new RpcError(CLOSED));
        }
        const id = ++this.#lastId;
        this.#socket.send(JSON.stringify({ jsonrpc: "2.0", id, method, params }));
        return new Promise((resolve, reject) => this.#calls.set(id, { resolve, reject }));
    }

    /** @type {Rpc["on"]} */
    on(event, handler) {
        /** @param {Event} sent */
        const listener = (sent) => handler(/** @type {CustomEvent} */ (sent).detail);
        this.#events.addEventListener(event, listener);
        return () => this.#events.removeEventListener(event, listener);
    }

    /** @param {string} event @param {unknown} detail */
    #emit(event, detail) {
        this.#events.dispatchEvent(new CustomEvent(event, { detail }));
    }

    /** @param {string | ArrayBuffer} data */
    #receive(data) {
        if (typeof data !== "string") {
            this.#emit("binary", data);
            return;
        }
        const message = JSON.parse(data);
        if (message.method) {
            this.#emit(message.method, message.params ?? {});
            return;
        }
        const call = this.#calls.get(message.id);
        this.#calls.delete(message.id);
        if (message.error) {
            call?.reject(new RpcError(message.error));
        } else {
            call?.resolve(message.result);
        }
    }

    #end() {
        this.#emit("close", {});
        for (const call of this.#calls.values()) {
            call.reject(new RpcError(CLOSED));
        }
        this.#calls.clear();
    }
}

/**
 * Connects to the daemon that served the page, with the token in the fragment of its address.
 * A failure has a message that tells the user what to do.
 *
 * @returns {Promise<Rpc>}
 */
export async function connect() {
    const advice = "Type `web` at Draig's prompt to get the page's address.";
    const token = location.hash.slice(1);
    if (!token) {
        throw new Error(`This address has no token. ${advice}`);
    }
    const socket = new WebSocket(`ws://${location.host}/rpc`);
    await new Promise((resolve, reject) => {
        socket.addEventListener("open", resolve);
        socket.addEventListener("close", () => reject(new Error("The daemon does not answer.")));
    });
    const connection = new Connection(socket);
    await connection.call("server.auth", { token }).catch(() => {
        throw new Error(`The token in this address is not the daemon's. ${advice}`);
    });
    return connection;
}
