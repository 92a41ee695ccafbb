/** The command line. The daemon parses each command and writes its result, as the client would. */

import { placeName, stopDetail, stopReason } from "../app/stops.js";
import { h } from "../ui/dom.js";
import { styledText } from "./ansi.js";
import { CommandHistory } from "./history.js";

const WELCOME =
    "Click the screen to type at the machine. Drag the timeline to go back, and then click a " +
    "pixel to find what drew it.";
const MOST_ENTRIES = 1000;
const MOST_COVERED = 0.85; // of the screen's panel
const PADDING_PIXELS = 10;
const CHARACTER_WIDTH = 7.25; // pixels, near enough for every monospaced font at the page's size

/** @param {string[]} words */
function commonStart(words) {
    return words.reduce((start, word) => {
        while (!word.toLowerCase().startsWith(start.toLowerCase())) {
            start = start.slice(0, -1);
        }
        return start;
    });
}

export class CommandLine {
    #page;
    #connection;
    #history = new CommandHistory();
    #output = h("div", { class: "scroll", role: "log", "aria-label": "Output", tabindex: 0 });
    #waiting = 0;
    #isShutdownConfirmed = false;
    #scrollFrame = 0;
    /** @type {{line: string, repeat: object} | undefined} What an empty line does. */
    #again;

    input = h("input", {
        "aria-label": "Command",
        placeholder: "Type a command, or help",
        autocomplete: "off",
        autocapitalize: "off",
        spellcheck: "false",
        onkeydown: (event) => this.#onKey(event),
    });

    element = h(
        "section",
        { id: "command-line", class: "panel column mono" },
        this.#output,
        h("label", {}, h("span", { class: "prompt" }, "draig>"), this.input),
    );

    /**
     * @param {import("../app/page.js").SharedPage} page
     * @param {import("../app/page.js").Connection} connection One of its own, so that an strace
     *     that is started here does not replace that of the view of calls.
     */
    constructor(page, connection) {
        this.#page = page;
        this.#connection = connection;
        this.#print(WELCOME, "dim wrapped");
        new ResizeObserver(() => this.#scrollToEnd()).observe(this.#output);
        connection.on("log", ({ breakpoint, text }) =>
            this.#print(breakpoint ? `Log ${breakpoint}: ${text}` : `Log: ${text}`),
        );
        connection.on("warning", ({ message }) =>
            this.#print(`warning: ${message}`, "changed wrapped"),
        );
        connection.on("os9.call", (call) =>
            this.#print(`${String(call.pid).padStart(3)} ${call.module ?? "-"}: ${call.text}`),
        );
        connection.on("trace.records", ({ text }) => text && this.#print(text));
        connection.on("trace.ended", ({ id, reason, error }) => {
            if (reason !== "stopped" && reason !== "span") {
                this.#print(`Trace ${id} has ended (${error ?? reason}).`);
            }
        });
        connection.on("stopped", (stop) => {
            if (stop.breakpoint && !this.#waiting) {
                const headline = [stopReason(stop), stopDetail(stop)].filter(Boolean).join(": ");
                this.#print(`${headline} at ${placeName(stop)}`);
            }
        });
    }

    /**
     * @param {string | Node} content
     * @param {string} [kind] The entry's class.
     */
    #print(content, kind) {
        const output = this.#output;
        output.append(h("div", { class: kind }, content));
        if (output.childElementCount > MOST_ENTRIES) {
            output.firstElementChild?.remove();
        }
        this.#scrollToEnd();
    }

    /** Has the panel rise until it shows the latest command and its result, if there is room. */
    #makeRoom() {
        const { element } = this;
        const output = this.#output;
        element.style.removeProperty("--rise");
        const [result, echo] = [...output.children].reverse();
        const needed = result.clientHeight + (echo?.clientHeight ?? 0) + PADDING_PIXELS;
        const room = (element.parentElement?.clientHeight ?? 0) - element.offsetHeight;
        const rise = Math.max(0, Math.min(needed - output.clientHeight, MOST_COVERED * room));
        element.style.setProperty("--rise", `${rise}px`);
    }

    #scrollToEnd() {
        const output = this.#output;
        cancelAnimationFrame(this.#scrollFrame);
        this.#scrollFrame = requestAnimationFrame(() => output.scrollTo(0, output.scrollHeight));
    }

    /** @param {KeyboardEvent} event */
    #onKey(event) {
        const input = this.input;
        const hasSelection = input.selectionStart !== input.selectionEnd;
        const key = event.ctrlKey && !hasSelection ? `Ctrl+${event.key}` : event.key;
        if (key === "Enter") {
            this.#submit(input.value.trim());
            input.value = "";
        } else if (key === "ArrowUp" || key === "ArrowDown") {
            input.value = this.#history.move(key === "ArrowUp" ? -1 : 1, input.value);
        } else if (key === "Tab" && input.value && !event.shiftKey) {
            this.#page.attempt(() => this.#complete());
        } else if (key === "PageUp" || key === "PageDown") {
            this.#output.scrollBy(0, this.#output.clientHeight * (key === "PageUp" ? -0.9 : 0.9));
        } else if (key === "Ctrl+c" && getSelection()?.isCollapsed !== false) {
            input.value = "";
            this.#page.attempt(() => this.#page.call("exec.pause"));
        } else if (key === "Escape") {
            input.blur();
        } else {
            return;
        }
        event.preventDefault();
    }

    async #complete() {
        const { value, selectionStart } = this.input;
        const line = value.slice(0, selectionStart ?? undefined);
        const { words } = await this.#connection.call("command.complete", { line });
        if (words.length === 0 || this.input.value !== value) {
            return;
        }
        const start = line.lastIndexOf(" ") + 1;
        const isWhole = words.length === 1 && !words[0].endsWith(":");
        const word = commonStart(words) + (isWhole ? " " : "");
        if (words.length > 1 && word.length === line.length - start) {
            this.#print(words.join("  "), "dim wrapped");
        }
        this.input.setRangeText(word, start, line.length, "end");
    }

    /**
     * Throws if the line would end the daemon and drop unsaved writes, unless it comes twice.
     * @param {string} line
     */
    async #checkShutdown(line) {
        const wasConfirmed = this.#isShutdownConfirmed;
        this.#isShutdownConfirmed = false;
        if (!"shutdown".startsWith(line) || line.length < 2 || wasConfirmed) {
            return;
        }
        const { unsaved } = await this.#connection.call("server.unsaved");
        if (unsaved.length > 0) {
            this.#isShutdownConfirmed = true;
            throw new Error(
                `there are ${unsaved.join(", and ")}. To drop them, type shutdown again`,
            );
        }
    }

    /** @param {string} line */
    async #submit(line) {
        const command = line ? { line } : this.#again;
        this.#again = undefined;
        if (line) {
            this.#history.add(line);
            this.#print(line, "echo");
        }
        if (!command || line.startsWith("#")) {
            return;
        }
        const width = Math.max(20, Math.floor(this.#output.clientWidth / CHARACTER_WIDTH) - 4);
        this.element.classList.toggle("waiting", ++this.#waiting > 0);
        try {
            await this.#checkShutdown(command.line);
            const params = { ...command, width: Math.min(width, 1000), colour: true };
            const { text, failure, repeat } = await this.#connection.call("command.run", params);
            this.#print(styledText(text));
            if (failure) {
                throw new Error(failure);
            }
            this.#again = repeat && { line: command.line, repeat };
        } catch (error) {
            this.#print(`error: ${/** @type {Error} */ (error).message}`, "error wrapped");
        }
        this.element.classList.toggle("waiting", --this.#waiting > 0);
        this.#makeRoom();
        this.#page.refresh();
    }
}
