/** The buttons and keys that run and step the machine. The terminal has the same keys. */

import { h, patch } from "../ui/dom.js";
import { icon, iconButton } from "../ui/icons.js";

/** @type {{kind: "into" | "over" | "out", key: string}[]} */
const STEPS = [
    { kind: "into", key: "F7" },
    { kind: "over", key: "F8" },
    { kind: "out", key: "F9" },
];

/**
 * @param {import("./page.js").SharedPage} page
 * @param {import("./shortcuts.js").Shortcuts} shortcuts
 * @param {() => object} stepOptions Gives the unit and the process of a step.
 */
export function createRunControls(page, shortcuts, stepOptions) {
    /**
     * @param {string} method
     * @param {() => object} [params]
     */
    const action = (method, params) => () => page.attempt(() => page.call(method, params?.()));

    /**
     * @param {import("../ui/icons.js").IconName} name
     * @param {string} label
     * @param {string} key
     * @param {() => void} onclick
     */
    function control(name, label, key, onclick) {
        shortcuts.add("Running", key, label, onclick);
        return iconButton(name, label, { title: `${label} (${key})`, onclick });
    }

    /** @param {boolean} reverse */
    const steps = (reverse) =>
        STEPS.map(({ kind, key }) =>
            control(
                kind,
                `Step ${reverse ? "back " : ""}${kind}`,
                reverse ? `Shift+${key}` : key,
                action("exec.step", () => ({ ...stepOptions(), kind, reverse })),
            ),
        );

    const run = action("exec.continue");
    const pause = action("exec.pause");
    shortcuts.add("Running", "F5", "Continue", run);
    shortcuts.add("Running", "F6", "Pause", pause);
    const forwards = steps(false);
    const runBack = action("exec.run", () => ({ reverse: true }));
    const backwards = [control("run", "Continue backwards", "Shift+F5", runBack), ...steps(true)];

    const main = h("span");
    page.onStatus(() => {
        const [name, label, key, onclick] = page.status.running
            ? /** @type {const} */ (["pause", "Pause", "F6", pause])
            : /** @type {const} */ (["run", "Continue", "F5", run]);
        const attributes = { class: "primary", title: `${label} (${key})`, onclick };
        patch(main, h("button", attributes, icon(name), label));
    });
    return h(
        "div",
        { id: "run-controls", role: "group", "aria-label": "Run controls" },
        h("span", { class: "backwards" }, backwards.reverse()),
        main,
        h("span", {}, forwards),
    );
}
