/** Settings that outlast a visit. A browser may refuse to store them, which is no error. */

/**
 * @template T
 * @param {string} name
 * @param {T} fallback
 * @returns {T}
 */
export function recall(name, fallback) {
    try {
        return JSON.parse(localStorage.getItem(`draig.${name}`) ?? "null") ?? fallback;
    } catch {
        return fallback;
    }
}

/**
 * @param {string} name
 * @param {unknown} value
 */
export function remember(name, value) {
    try {
        localStorage.setItem(`draig.${name}`, JSON.stringify(value));
    } catch {
        // The setting then lasts only until the page is closed.
    }
}
