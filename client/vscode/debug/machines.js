/** Keeps track of Draig's debug sessions, and of which one's machine the views are to show. */
"use strict";

const vscode = require("vscode");
const { Connection } = require("./connection");

class Machines {
    /**
     * The last one is shown.
     * @type {Map<vscode.DebugSession, import("./connection").Endpoint>}
     */
    #endpoints = new Map();
    #changed = new vscode.EventEmitter();
    #started = new vscode.EventEmitter();

    /** Fires when another machine is to be shown, or none. */
    onDidChange = this.#changed.event;
    /** Fires after that, if the reason is a launch, an attach or a restart. */
    onDidStart = this.#started.event;

    get sessions() {
        return [...this.#endpoints.keys()];
    }

    /** Returns a new connection to the machine that is shown, if there is one. */
    connect() {
        const endpoint = [...this.#endpoints.values()].at(-1);
        return endpoint && new Connection(endpoint);
    }

    register() {
        return [
            this.#changed,
            this.#started,
            vscode.debug.registerDebugAdapterTrackerFactory("draig", {
                createDebugAdapterTracker: (session) => ({
                    // A restart sends this event again, and may have another daemon.
                    onDidSendMessage: ({ event }) => event === "process" && this.#start(session),
                }),
            }),
            vscode.debug.onDidChangeActiveDebugSession((session) => this.#select(session)),
            vscode.debug.onDidTerminateDebugSession((session) => this.#end(session)),
        ];
    }

    /** @param {vscode.DebugSession} session */
    async #start(session) {
        // The request fails if the session has ended already.
        const request = session.customRequest("draig.connection");
        const endpoint = await Promise.resolve(request).catch(() => undefined);
        if (endpoint) {
            this.#show(session, endpoint);
            this.#started.fire(undefined);
        }
    }

    /** @param {vscode.DebugSession | undefined} session */
    #select(session) {
        const endpoint = session && this.#endpoints.get(session);
        if (endpoint && session !== this.sessions.at(-1)) {
            this.#show(session, endpoint);
        }
    }

    /** @param {vscode.DebugSession} session @param {import("./connection").Endpoint} endpoint */
    #show(session, endpoint) {
        this.#endpoints.delete(session);
        this.#endpoints.set(session, endpoint);
        this.#changed.fire(undefined);
    }

    /** @param {vscode.DebugSession} session */
    #end(session) {
        const wasShown = session === this.sessions.at(-1);
        this.#endpoints.delete(session);
        if (wasShown) {
            this.#changed.fire(undefined);
        }
    }
}

module.exports = { Machines };
