/** Builds elements. Strings always become text nodes, so guest text can never become markup. */

/** @typedef {Node | string | number | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: any) => unknown)>} Attributes */

/**
 * @template {Element} E
 * @param {E} node
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
function build(node, attributes, children) {
    for (const [name, value] of Object.entries(attributes)) {
        if (typeof value === "function") {
            node.addEventListener(name.replace(/^on/, ""), value);
        } else if (value !== undefined && value !== false) {
            node.setAttribute(name, value === true ? "" : String(value));
        }
    }
    fill(node, ...children);
    return node;
}

/**
 * Makes an element: `h("button", {class: "quiet", onclick: run}, "Run")`. An attribute that is
 * false or undefined is left out. The page's security policy forbids the attribute `style`, so set
 * `element.style` instead.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} [attributes]
 * @param {...(Child | Child[])} children
 */
export function h(tag, attributes = {}, ...children) {
    return build(document.createElement(tag), attributes, children);
}

/**
 * Makes an SVG element, as `h` makes an HTML one.
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} [attributes]
 * @param {...(Child | Child[])} children
 */
export function svg(tag, attributes = {}, ...children) {
    return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * Replaces an element's children. A child that is false, null or undefined is left out.
 * @param {Element} parent
 * @param {...(Child | Child[])} children
 */
export function fill(parent, ...children) {
    const present = children.flat().filter((c) => c !== false && c !== null && c !== undefined);
    parent.replaceChildren(...present.map((c) => (c instanceof Node ? c : String(c))));
}
