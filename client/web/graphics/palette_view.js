/** The view of the palette: each register's value, and the colour that it gives. */

import { h, patch } from "../ui/dom.js";
import { hex } from "../ui/format.js";
import { cssColour } from "./picture.js";

/** @param {any} entry One of the `entries` of screen.palette. */
function card({ index, address, value, colour, name, in_use }) {
    const isRegister = address !== undefined;
    return h(
        "li",
        { class: !in_use && "unused" },
        h("div", { class: "swatch", style: `background: ${cssColour(colour)}` }),
        h(
            "div",
            {},
            h("span", { class: "strong" }, isRegister ? (name ?? index) : index),
            h("span", { class: "mono dim" }, cssColour(colour)),
        ),
        isRegister
            ? h(
                  "div",
                  { class: "mono" },
                  h("span", { class: "dim" }, hex(address)),
                  h("span", {}, `${hex(value, 2)} (${value})`),
              )
            : h("div", {}, name),
    );
}

/** @param {import("../app/view.js").Page} page */
function createPanel(page) {
    const toolbar = h("div", { class: "toolbar" });
    const cards = h("ul", { class: "scroll", "aria-label": "Colours", tabindex: 0 });
    const showWrites = () => page.open("field", { kinds: ["palette", "video"] });

    async function refresh() {
        const { chip, mode, entries } = await page.call("screen.palette");
        const title = chip === "VDG" ? "The VDG's fixed colours" : `The ${chip}'s palette`;
        const hasUnused = entries.some((/** @type {any} */ entry) => !entry.in_use);
        const note = hasUnused ? `The mode ${mode} does not show the small swatches.` : "";
        patch(
            toolbar,
            h("span", {}, title),
            h("span", { class: "dim spacer" }, note),
            h("button", { onclick: showWrites }, "Changes in this field"),
        );
        patch(cards, entries.map(card));
    }

    return { element: h("div", { class: "column palette-view" }, toolbar, cards), refresh };
}

/** @type {import("../app/view.js").View} */
export const paletteView = { id: "palette", title: "Palette", interval: 250, create: createPanel };
