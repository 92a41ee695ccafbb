/** The panel that holds the machine's picture, with its tools and the pixel inspector. */

import { createMachine } from "../machine/machine.js";
import { h } from "../ui/dom.js";
import { sentence } from "../ui/format.js";
import { iconButton } from "../ui/icons.js";
import { PixelInspector } from "./pixel_inspector.js";
import { Preview } from "./preview.js";

/**
 * @param {import("../app/page.js").SharedPage} page
 * @param {import("../rpc.js").Rpc} rpc
 * @param {HTMLCanvasElement} canvas
 * @param {HTMLElement} enlargeButton
 */
export function createScreenPane(page, rpc, canvas, enlargeButton) {
    const preview = new Preview(page);
    const inspector = new PixelInspector(page, canvas);
    const { tools } = createMachine(rpc, {
        canvas,
        notify: (text) => page.notify(sentence(text)),
        onPick: (point) => page.attempt(() => inspector.inspect(point)),
    });
    const inspectCentre = () =>
        page.attempt(async () => {
            await inspector.inspect({ x: canvas.width >> 1, y: canvas.height >> 1 });
            inspector.card.focus();
        });
    const element = h(
        "section",
        { id: "screen-pane", class: "panel column", hidden: page.status.machine === "bare" },
        h(
            "div",
            { class: "toolbar" },
            tools,
            h("span", { class: "spacer" }),
            iconButton("inspect", "Pause, and inspect a pixel", { onclick: inspectCentre }),
            enlargeButton,
        ),
        h(
            "div",
            { class: "well" },
            h("div", { class: "picture" }, canvas, preview.element, inspector.marker),
            inspector.card,
        ),
    );
    page.onStatus(() => element.classList.toggle("stopped", !page.status.running));
    return { element, preview, inspectCentre };
}
