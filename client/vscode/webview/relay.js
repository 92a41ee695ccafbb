/** The webview's way to the daemon: messages that views/screen_panel.js passes on. */

/**
 * @param {(message: object) => void} post Sends a message to the extension.
 * @returns {import("../../web/rpc.js").Rpc}
 */
export function connectByRelay(post) {
    const events = new EventTarget();
    /** @type {Map<number, (reply: {result?: unknown, error?: string}) => void>} */
    const calls = new Map();
    let lastId = 0;

    window.addEventListener("message", ({ data }) => {
        if (data.event) {
            events.dispatchEvent(new CustomEvent(data.event, { detail: data.params ?? {} }));
        } else {
            calls.get(data.id)?.(data);
            calls.delete(data.id);
        }
    });
    post({ ready: true });

    return {
        call(method, params) {
            post({ id: ++lastId, method, params });
            return new Promise((resolve, reject) =>
                calls.set(lastId, ({ result, error }) =>
                    error === undefined ? resolve(result) : reject(new Error(error)),
                ),
            );
        },
        on(event, handler) {
            /** @param {Event} sent */
            const listener = (sent) => handler(/** @type {CustomEvent} */ (sent).detail);
            events.addEventListener(event, listener);
            return () => events.removeEventListener(event, listener);
        },
    };
}
