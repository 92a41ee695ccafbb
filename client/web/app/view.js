/**
 * What the page and its views expect of each other. This file holds only types.
 *
 * A view is one tab of the workspace. The page creates it when it is first shown, and refreshes it
 * only while it is shown, so a hidden view sends the daemon nothing. `views.js` lists the views.
 */

/**
 * @typedef {object} View
 * @property {string} id Names the view in `Page.open`. Its panel is the element `#view-ID`.
 * @property {string} title The text of its tab.
 * @property {number} [interval] Milliseconds between refreshes while the machine runs. Without it,
 *     the view is refreshed only when it is shown, and after a stop or a change.
 * @property {(page: Page) => Panel} create
 */

/**
 * @typedef {object} Panel
 * @property {HTMLElement} element It fills the panel, and scrolls its own content.
 * @property {() => Promise<void>} refresh Reads the daemon and redraws. Calls never overlap. If it
 *     throws, the page shows the error's message in place of the view until a refresh succeeds.
 * @property {(target: any) => void} [select] Takes the `target` of `Page.open`, before a refresh.
 * @property {() => object} [stepOptions] The parameters of exec.step that suit what it shows.
 * @property {() => void} [hide] The view has been hidden, and must end any stream that it started.
 */

/**
 * An address, with the address space that it is in: cpu (the default), physical, system or pid:N.
 * @typedef {{address: number | string, space?: string}} Place
 */

/**
 * A place whose last write is wanted. The search goes back from the cycle `before`, or the present.
 * With `bits`, it looks for the last write that changed them, and takes any write if none did.
 * @typedef {Place & {before?: number, bits?: number}} WrittenPlace
 */

/**
 * @typedef {object} Page
 * @property {(method: string, params?: object) => Promise<any>} call Calls a JSON method.
 * @property {(event: string, handler: (params: any) => void) => void} on Listens to the daemon.
 * @property {any} status The latest result of machine.status.
 * @property {() => void} refresh Refreshes what is shown. Call it when a view's setting changes.
 * @property {(id: string, target?: any) => void} open Shows a view. The views `code` and `memory`
 *     take a Place as their target.
 * @property {(cycles: number) => Promise<void>} goTo Moves the machine to a cycle of history.
 * @property {(place: WrittenPlace) => Promise<any>} goToWrite Moves the machine back to the
 *     instruction that last wrote a byte, and shows its code. It gives the result of
 *     history.who_wrote, and throws if history holds no such write.
 * @property {(action: () => unknown) => Promise<void>} attempt Does something that the user asked
 *     for. If it throws, the page shows the error's message as a notice.
 * @property {(message: string) => void} notify Shows a notice for a few seconds.
 */

export {};
