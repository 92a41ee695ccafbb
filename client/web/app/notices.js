/** Messages that lie over the page: passing notices, and the news that there is no connection. */

import { h } from "../ui/dom.js";
import { iconButton } from "../ui/icons.js";

const NOTICE_MILLISECONDS = 7000;
const MOST_NOTICES = 4;

const notices = h("div", { id: "notices", role: "status" });
document.body.append(notices);

/** @param {string} message */
export function showNotice(message) {
    const dismiss = () => notice.remove();
    /** @type {HTMLElement} */
    const notice = h(
        "div",
        { class: "notice" },
        h("span", {}, message),
        iconButton("close", "Dismiss", { onclick: dismiss }),
    );
    const older = [...notices.children].filter((other) => other.textContent !== message);
    notices.replaceChildren(...older.slice(1 - MOST_NOTICES), notice);
    setTimeout(dismiss, NOTICE_MILLISECONDS);
}

/**
 * Says that the page has no daemon. What the page shows stays readable, but cannot be used.
 * @param {string} headline
 * @param {string} advice
 */
export function showDisconnection(headline, advice) {
    document.getElementById("app")?.setAttribute("inert", "");
    const retry = h("button", { onclick: () => location.reload() }, "Connect again");
    const text = h("div", {}, h("strong", {}, headline), h("div", { class: "dim" }, advice));
    document.body.append(h("div", { id: "disconnected", role: "alert" }, text, retry));
    document.title = "Not connected · Draig";
}
