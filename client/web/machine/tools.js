/** The buttons and menus that go beside the picture. */

/**
 * @param {string} name Its accessible name.
 * @param {Record<string, string>} options The text of each value. The first is chosen.
 * @param {(value: string) => void} onChange
 */
export function menu(name, options, onChange) {
    const select = document.createElement("select");
    select.title = name;
    select.setAttribute("aria-label", name);
    select.append(...Object.entries(options).map(([value, text]) => new Option(text, value)));
    select.addEventListener("change", () => onChange(select.value));
    return select;
}

/** @param {string} text @param {string} title @param {() => void} onClick */
export function button(text, title, onClick) {
    const element = document.createElement("button");
    Object.assign(element, { type: "button", textContent: text, title });
    element.addEventListener("click", onClick);
    return element;
}
