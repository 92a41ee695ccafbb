/** The tabs, and the one view that is shown under them. */

import { h } from "../ui/dom.js";
import { sentence } from "../ui/format.js";
import { recall, remember } from "../ui/preferences.js";
import { Refresher } from "./refresher.js";

/**
 * @typedef {object} Tab
 * @property {import("./view.js").View} view
 * @property {HTMLElement} button
 * @property {HTMLElement} holder
 * @property {HTMLElement} problem Shown in place of the panel if its refresh fails.
 * @property {import("./view.js").Panel} [panel] Made when the view is first shown.
 */

// A view that has failed is tried again at this pace, as the machine may get to what it needs.
const RETRY_MILLISECONDS = 1000;

export class Workspace {
    #page;
    #tabs;
    #shown;
    #isVisible = true;
    #refresher = new Refresher(
        () => this.#refresh(),
        () => {
            const { view, problem } = this.#shown;
            const interval = problem.hidden ? view.interval : RETRY_MILLISECONDS;
            return this.#isVisible ? this.#page.whileRunning(interval) : undefined;
        },
    );

    /**
     * @param {import("./page.js").SharedPage} page
     * @param {import("./view.js").View[]} views
     * @param {import("./shortcuts.js").Shortcuts} shortcuts
     */
    constructor(page, views, shortcuts) {
        this.#page = page;
        this.#tabs = views.map((view) => this.#createTab(view));
        this.#shown = this.#tabs[0];
        const list = h(
            "div",
            { role: "tablist", "aria-label": "Views", onkeydown: (event) => this.#onKey(event) },
            this.#tabs.map((tab) => tab.button),
        );
        const holders = this.#tabs.map((tab) => tab.holder);
        this.element = h("section", { id: "workspace", class: "panel column" }, list, holders);

        shortcuts.add("Moving around", "F3", "Next view", () => this.#showNeighbour(1));
        shortcuts.add("Moving around", "Shift+F3", "Previous view", () => this.#showNeighbour(-1));
        shortcuts.add("Moving around", "1 to 9", "A view, by its place");
        views.forEach((view, i) => shortcuts.add("", String(i + 1), "", () => page.open(view.id)));
        page.addPart(this.#refresher);
        const last = recall("view", "");
        this.open(views.some(({ id }) => id === last) ? last : views[0].id);
    }

    /**
     * @param {import("./view.js").View} view
     * @returns {Tab}
     */
    #createTab(view) {
        const id = `view-${view.id}`;
        const onclick = () => this.open(view.id);
        const button = h("button", { role: "tab", "aria-controls": id, onclick }, view.title);
        const problem = h("p", { class: "empty problem", hidden: true });
        const holder = h("div", { id, role: "tabpanel", "aria-label": view.title }, problem);
        return { view, button, holder, problem };
    }

    /** @param {KeyboardEvent} event */
    #onKey(event) {
        if (event.key === "ArrowLeft" || event.key === "ArrowRight") {
            this.#showNeighbour(event.key === "ArrowLeft" ? -1 : 1);
        }
    }

    /** @param {number} direction */
    #showNeighbour(direction) {
        const tabs = this.#tabs;
        const tab = tabs[(tabs.indexOf(this.#shown) + direction + tabs.length) % tabs.length];
        this.#page.open(tab.view.id);
        tab.button.focus();
    }

    async #refresh() {
        const { panel, problem } = this.#shown;
        if (!panel || !this.#isVisible) {
            return;
        }
        try {
            await panel.refresh();
            problem.hidden = true;
        } catch (error) {
            if (this.#page.isConnected) {
                problem.textContent = sentence(error);
                problem.hidden = false;
            }
        }
    }

    /**
     * @param {string} id
     * @param {unknown} [target]
     */
    open(id, target) {
        const tab = this.#tabs.find(({ view }) => view.id === id) ?? this.#shown;
        const hadFocus = this.#shown.holder.contains(document.activeElement);
        if (tab !== this.#shown) {
            this.#shown.panel?.hide?.();
        }
        this.#shown = tab;
        for (const { button, holder } of this.#tabs) {
            holder.hidden = holder !== tab.holder;
            button.setAttribute("aria-selected", String(!holder.hidden));
            button.tabIndex = holder.hidden ? -1 : 0;
        }
        if (!tab.panel) {
            tab.panel = tab.view.create(this.#page);
            tab.holder.append(tab.panel.element);
        }
        if (target !== undefined) {
            tab.panel.select?.(target);
        }
        if (hadFocus && !tab.holder.contains(document.activeElement)) {
            tab.button.focus();
        }
        remember("view", tab.view.id);
        this.#refresher.request();
    }

    /**
     * Hides the whole workspace, or shows it again.
     * @param {boolean} isVisible
     */
    setVisible(isVisible) {
        if (isVisible === this.#isVisible) {
            return;
        }
        this.#isVisible = isVisible;
        this.element.hidden = !isVisible;
        if (isVisible) {
            this.#refresher.request();
        } else {
            this.#shown.panel?.hide?.();
        }
    }

    /** Returns the parameters of exec.step that suit the view that is shown. */
    stepOptions() {
        return this.#shown.panel?.stepOptions?.() ?? { cpu: this.#page.status.stop?.cpu };
    }
}
