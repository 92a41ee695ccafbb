/** The list of every client's breakpoints, watchpoints and catchpoints. */

import { h } from "../ui/dom.js";
import { baseName, hex } from "../ui/format.js";
import { iconButton } from "../ui/icons.js";
import { ROW } from "../ui/rows.js";

/** @param {any} breakpoint */
function describe(breakpoint) {
    const { kind, file, line, symbol, expression, address, condition, pid } = breakpoint;
    const isCode = kind === "exec";
    const place =
        kind === "catch"
            ? [breakpoint.event, breakpoint.argument]
            : [
                  (isCode && file ? `${baseName(file)}:${line}` : symbol) ??
                      expression ??
                      hex(address),
              ];
    const words = [!isCode && kind, ...place, pid && `pid ${pid}`, condition && `if ${condition}`];
    return words.filter(Boolean).join(" ");
}

/**
 * @param {import("../app/view.js").Page} page
 * @param {any} breakpoint
 */
function showPlace(page, { kind, address, space, expression }) {
    if (address !== undefined) {
        const place = space.startsWith("module:") ? { address: expression } : { address, space };
        page.open(kind === "exec" ? "code" : "memory", place);
    }
}

/**
 * @param {import("../app/view.js").Page} page
 * @param {any[]} breakpoints
 */
export function drawBreakpoints(page, breakpoints) {
    /**
     * @param {string} method
     * @param {object} params
     */
    const onClick = (method, params) => (/** @type {Event} */ event) => {
        event.stopPropagation();
        page.attempt(() => page.call(method, params));
    };
    return breakpoints.map((breakpoint) => {
        const { id, enabled, hits, pending, owner, log } = breakpoint;
        const text = describe(breakpoint);
        const notes = [
            log && "log",
            pending && "pending",
            owner !== "web" && owner,
            hits && `${hits}×`,
        ];
        return h(
            "div",
            {
                ...ROW,
                class: `row ${page.status.stop?.breakpoint === id ? "hit" : ""}`,
                title: text,
                onclick: () => showPlace(page, breakpoint),
            },
            h("input", {
                type: "checkbox",
                "aria-label": `Enable breakpoint ${id}`,
                checked: enabled,
                onclick: onClick("break.update", { id, enabled: !enabled }),
            }),
            h("span", { class: "dim" }, id),
            h("span", { class: "grow" }, text),
            h("span", { class: "note" }, notes.filter(Boolean).join(" · ")),
            iconButton("close", `Remove breakpoint ${id}`, {
                onclick: onClick("break.remove", { id }),
            }),
        );
    });
}
