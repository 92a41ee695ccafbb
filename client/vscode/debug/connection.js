/**
 * A JSON-RPC connection to the daemon, for the views. The extension runs where the adapter does, so
 * it can reach the daemon's port even when VS Code's window is on another computer.
 */
"use strict";

const { EventEmitter } = require("node:events");
const net = require("node:net");
const readline = require("node:readline");

/** @typedef {{host: string, port: number, token?: string}} Endpoint */

const CLOSED = "The connection to the daemon has closed.";

/** It emits "event" with the name and parameters of each of the daemon's, and then "close". */
class Connection extends EventEmitter {
    #socket;
    #lastId = 0;
    /** @type {Map<number, {resolve: (result: any) => void, reject: (error: Error) => void}>} */
    #calls = new Map();

    /** Calls may be made at once. If it cannot connect, they fail. @param {Endpoint} endpoint */
    constructor({ host, port, token }) {
        super();
        this.#socket = net.connect({ host, port, noDelay: true });
        this.#socket.on("close", () => this.#end());
        readline
            .createInterface({ input: this.#socket })
            .on("line", (line) => this.#receive(line))
            .on("error", () => this.close());
        if (token) {
            this.call("server.auth", { token }).catch(() => this.close());
        }
    }

    /** @param {string} method @param {object} [params] @returns {Promise<any>} */
    call(method, params = {}) {
        if (!this.#socket.writable) {
            return Promise.reject(new Error(CLOSED));
        }
        const id = ++this.#lastId;
        this.#socket.write(JSON.stringify({ jsonrpc: "2.0", id, method, params }) + "\n");
        return new Promise((resolve, reject) => this.#calls.set(id, { resolve, reject }));
    }

    close() {
        this.#socket.destroy();
    }

    /** @param {string} line */
    #receive(line) {
        let message;
        try {
            message = JSON.parse(line);
        } catch {
            this.close(); // The daemon went in the middle of a line.
            return;
        }
        const call = this.#calls.get(message.id);
        this.#calls.delete(message.id);
        if (message.method) {
            this.emit("event", message.method, message.params ?? {});
        } else if (message.error) {
            call?.reject(new Error(message.error.message));
        } else {
            call?.resolve(message.result);
        }
    }

    #end() {
        this.emit("close");
        for (const call of this.#calls.values()) {
            call.reject(new Error(CLOSED));
        }
        this.#calls.clear();
    }
}

module.exports = { Connection };
