/**
 * The panel that shows the machine's screen and takes its keys. Its webview may be on another
 * computer, so it never opens a connection: its calls and the daemon's events are relayed here.
 */
"use strict";

const vscode = require("vscode");

/** @param {vscode.Webview} webview @param {vscode.Uri} root The extension's folder. */
function pageOf(webview, root) {
    /** @param {string} file */
    const url = (file) => webview.asWebviewUri(vscode.Uri.joinPath(root, file)).toString();
    const { cspSource } = webview;
    const policy = `default-src 'none'; script-src ${cspSource}; style-src ${cspSource}`;
    return `<!doctype html>
        <html lang="en">
        <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="${policy}">
            <link rel="stylesheet" href="${url("webview/screen.css")}">
            <script type="module" src="${url("webview/screen.js")}"></script>
        </head>
        <body data-machine-module="${url("generated/machine/machine.js")}">
            <main><canvas aria-label="The machine's screen and keyboard"></canvas></main>
            <footer><span id="note" role="status"></span></footer>
        </body>
        </html>`;
}

class ScreenPanel {
    #machines;
    #root;
    /** @type {vscode.WebviewPanel | undefined} */
    #panel;
    /** @type {import("../debug/connection").Connection | undefined} */
    #connection;
    #loads = 0;

    /** @param {import("../debug/machines").Machines} machines @param {vscode.Uri} root */
    constructor(machines, root) {
        this.#machines = machines;
        this.#root = root;
    }

    /** @param {boolean} takesFocus */
    show(takesFocus) {
        if (this.#panel) {
            this.#panel.reveal(undefined, !takesFocus);
            return;
        }
        const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: !takesFocus };
        this.adopt(vscode.window.createWebviewPanel("draig.screen", "Screen", place));
    }

    /** Takes a new panel, or one that VS Code has restored. @param {vscode.WebviewPanel} panel */
    adopt(panel) {
        this.#panel?.dispose();
        this.#panel = panel;
        panel.webview.options = { enableScripts: true, localResourceRoots: [this.#root] };
        panel.webview.onDidReceiveMessage((message) => this.#receive(message));
        // VS Code unloads a webview that is hidden, and loads it again when it is shown.
        panel.onDidChangeViewState(() => panel.visible || this.#disconnect());
        panel.onDidDispose(() => {
            this.#panel = undefined;
            this.#disconnect();
        });
        this.#load();
    }

    /** When the last session ends, its picture stays. */
    followMachine() {
        if (this.#machines.sessions.length > 0) {
            this.#load();
        } else {
            this.#connection?.close();
        }
    }

    /** Opens the panel for a machine that has a screen, unless the user has turned that off. */
    async offer() {
        const isWanted = vscode.workspace.getConfiguration("draig").get("openScreen");
        const connection = isWanted && !this.#panel ? this.#machines.connect() : undefined;
        const status = await connection?.call("machine.status").catch(() => undefined);
        connection?.close();
        if (status && status.machine !== "bare") {
            this.show(false);
        }
    }

    dispose() {
        this.#disconnect();
    }

    /** VS Code loads a page again only if its text has changed. */
    #load() {
        this.#disconnect();
        if (this.#panel) {
            const { webview } = this.#panel;
            webview.html = `${pageOf(webview, this.#root)}<!-- ${++this.#loads} -->`;
        }
    }

    #disconnect() {
        this.#connection?.removeAllListeners().close();
        this.#connection = undefined;
    }

    #connect() {
        this.#disconnect();
        this.#connection = this.#machines.connect();
        this.#connection?.on("event", (event, params) => this.#post({ event, params }));
        this.#connection?.on("close", () => this.#post({ event: "close" }));
        if (!this.#connection) {
            this.#post({ event: "close" });
        }
    }

    /** @param {object} message */
    #post(message) {
        this.#panel?.webview.postMessage(message);
    }

    /** A page says that it is ready, and then makes calls. @param {any} message */
    async #receive({ ready, id, method, params }) {
        if (ready) {
            this.#connect();
            return;
        }
        const connection = this.#connection;
        const reply = await connection?.call(method, params).then(
            (result) => ({ id, result }),
            (error) => ({ id, error: error.message }),
        );
        if (reply && connection === this.#connection) {
            this.#post(reply);
        }
    }
}

/** @param {import("../debug/machines").Machines} machines @param {vscode.Uri} root */
function registerScreenPanel(machines, root) {
    const screen = new ScreenPanel(machines, root);
    return [
        screen,
        machines.onDidChange(() => screen.followMachine()),
        machines.onDidStart(() => screen.offer()),
        vscode.commands.registerCommand("draig.showScreen", () => screen.show(true)),
        vscode.window.registerWebviewPanelSerializer("draig.screen", {
            deserializeWebviewPanel: async (panel) => screen.adopt(panel),
        }),
    ];
}

module.exports = { registerScreenPanel };
