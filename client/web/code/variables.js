/** The variables of a frame: those of C if it has any, or else the labelled data of its program. */

import { h } from "../ui/dom.js";
import { bytesOf, digits } from "../ui/format.js";
import { ROW } from "../ui/rows.js";

const MOST_LABELS = 200;

/** @typedef {{name: string, text: string, type?: string, address?: number}} Variable */

/** @param {any} variable A row of symbols.variables. */
function dataText({ data, width, size, is_text }) {
    const bytes = bytesOf(data);
    const more = bytes.length < size ? " …" : "";
    if (is_text) {
        return JSON.stringify(String.fromCharCode(...bytes.map((byte) => byte & 0x7f))) + more;
    }
    /** @type {string[]} */
    const elements = data.match(new RegExp(`.{1,${2 * width}}`, "g")) ?? [];
    const values = elements.map((element) => parseInt(element, 16));
    const texts = values.map((value) => digits(value, 2 * width));
    return values.length === 1 ? `$${texts[0]}  ${values[0]}` : texts.join(" ") + more;
}

/**
 * @param {import("../app/view.js").Page} page
 * @param {any} frame A frame of stack.backtrace.
 * @param {{pid?: number, cpu?: number}} owner Whose stack it is.
 * @returns {Promise<Variable[]>}
 */
export async function readVariables(page, frame, owner) {
    // Both methods fail where there are no symbols, which only means that there is nothing to show.
    const none = () => ({ variables: [] });
    const inC = await page
        .call("stack.variables", { frame: frame.level, pid: owner.pid })
        .catch(none);
    if (inC.variables.length > 0) {
        return inC.variables;
    }
    const place = { address: frame.site, space: frame.space, cpu: owner.cpu };
    const { variables } = await page.call("symbols.variables", place).catch(none);
    return variables.slice(0, MOST_LABELS).map((/** @type {any} */ variable) => ({
        name: variable.name,
        address: variable.address,
        text: dataText(variable),
    }));
}

/**
 * @param {import("../app/view.js").Page} page
 * @param {Variable[]} variables
 * @param {string} space
 */
export function drawVariables(page, variables, space) {
    return variables.map(({ name, type, text, address }) =>
        h(
            "div",
            {
                ...ROW,
                class: "row",
                title: [type, name, "=", text].join(" ").trim(),
                onclick: () => address !== undefined && page.open("memory", { address, space }),
            },
            h("span", { class: "name" }, name),
            h("span", { class: "value" }, text),
        ),
    );
}
