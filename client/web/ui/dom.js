/** Builds elements. Strings always become text nodes, so guest text can never become markup. */

/** @typedef {Node | string | number | false | null | undefined} Child */
/** @typedef {(event: any) => unknown} Handler */
/** @typedef {Record<string, string | number | boolean | undefined | Handler>} Attributes */

/** @type {WeakMap<Element, Record<string, (event: Event) => unknown>>} By the type of event. */
const handlers = new WeakMap();

/**
 * @this {Element}
 * @param {Event} event
 */
function dispatch(event) {
    handlers.get(this)?.[event.type]?.(event);
}

/**
 * @param {Element} node
 * @param {Record<string, (event: Event) => unknown>} byType
 */
function setHandlers(node, byType) {
    handlers.set(node, byType);
    Object.keys(byType).forEach((type) => node.addEventListener(type, dispatch));
}

/**
 * The security policy forbids the attribute `style`, but allows the property.
 * @param {Element} node
 * @param {string} name
 * @param {string} value
 */
function setAttribute(node, name, value) {
    if (name === "style") {
        /** @type {HTMLElement} */ (node).style.cssText = value;
    } else {
        node.setAttribute(name, value);
    }
}

/**
 * @template {Element} E
 * @param {E} node
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
function build(node, attributes, children) {
    /** @type {Record<string, (event: Event) => unknown>} */
    const byType = {};
    for (const [name, value] of Object.entries(attributes)) {
        if (typeof value === "function") {
            byType[name.replace(/^on/, "")] = value;
        } else if (value !== undefined && value !== false) {
            setAttribute(node, name, value === true ? "" : String(value));
        }
    }
    setHandlers(node, byType);
    fill(node, ...children);
    return node;
}

/**
 * Makes an element: `h("button", {class: "quiet", onclick: run}, "Run")`. An attribute that is
 * false or undefined is left out.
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

/** @param {(Child | Child[])[]} children */
function toNodes(children) {
    return children
        .flat()
        .filter((child) => child !== false && child !== null && child !== undefined)
        .map((child) => (child instanceof Node ? child : new Text(String(child))));
}

/**
 * Replaces an element's children. A child that is false, null or undefined is left out.
 * @param {Element} parent
 * @param {...(Child | Child[])} children
 */
export function fill(parent, ...children) {
    parent.replaceChildren(...toNodes(children));
}

/**
 * @param {Element} node
 * @param {Element} model
 */
function copyElement(node, model) {
    for (const name of node.getAttributeNames()) {
        if (!model.hasAttribute(name)) {
            node.removeAttribute(name);
        }
    }
    for (const { name, value } of model.attributes) {
        if (node.getAttribute(name) !== value) {
            setAttribute(node, name, value);
        }
    }
    if (node instanceof HTMLInputElement) {
        node.checked = model.hasAttribute("checked");
    } else if (node instanceof HTMLOptionElement) {
        node.selected = model.hasAttribute("selected");
    }
    setHandlers(node, handlers.get(model) ?? {});
    patch(node, [...model.childNodes]);
}

/**
 * Has the effect of `fill`, but changes the elements that are already there to match. A live view
 * that is drawn this way keeps its focus, its scrolling and a click that is under way.
 * @param {Element} parent
 * @param {...(Child | Child[])} children New elements, which may or may not end up in the page.
 */
export function patch(parent, ...children) {
    const models = toNodes(children);
    const nodes = [...parent.childNodes];
    nodes.slice(models.length).forEach((node) => node.remove());
    models.forEach((model, i) => {
        const node = nodes[i];
        if (!node) {
            parent.append(model);
        } else if (node.nodeName !== model.nodeName) {
            node.replaceWith(model);
        } else if (node instanceof Element && model instanceof Element) {
            copyElement(node, model);
        } else if (node.nodeValue !== model.nodeValue) {
            node.nodeValue = model.nodeValue;
        }
    });
}
