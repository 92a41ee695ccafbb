/** Sends the daemon the files that are dropped on the page, or chosen with a button. */

import { button } from "./tools.js";

/** A request may have 16 MB, and its bytes are written in hex. */
const PART_SIZE = 1 << 20;
const LARGEST_FILE = 256 << 20;

/** How long the offer to restart from a file stays. */
const OFFER_MILLISECONDS = 30000;

/** The daemon's reasons for refusing a file that it would take with a restart. */
const NEEDS_RESTART = /needs a restart|all in use/;

const HEX_BYTES = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

/**
 * Returns the result of media.open, or undefined after a failure, which the user has been told of.
 * @param {import("./link.js").Link} link @param {File} file @param {boolean | undefined} restart
 * @param {(message: string) => void} onFailure
 */
async function upload(link, file, restart, onFailure) {
    if (file.size > LARGEST_FILE) {
        link.notify(`${file.name} is over the limit of ${LARGEST_FILE >> 20} MB.`, true);
        return undefined;
    }
    for (let offset = 0; ; offset += PART_SIZE) {
        const part = await file.slice(offset, offset + PART_SIZE).arrayBuffer().catch(() => null);
        if (!part) {
            link.notify(`The browser cannot read ${file.name}. A folder cannot be opened.`, true);
            return undefined;
        }
        const data = Array.from(new Uint8Array(part), (byte) => HEX_BYTES[byte]).join("");
        const more = offset + PART_SIZE < file.size;
        const params = { name: file.name, data, offset, more, restart };
        const result = await link.call("media.open", params, onFailure);
        if (!result || !more) {
            return result;
        }
    }
}

/** @param {string} name @param {{kind: string, restarted: boolean, drive?: number}} result */
function describe(name, { kind, restarted, drive }) {
    if (restarted) {
        return `The machine has started from ${name}.`;
    }
    const place = { disk: `in drive ${drive}`, tape: "in the recorder" }[kind];
    return `${name} is ${place ?? "loaded"}.`;
}

/**
 * Makes the whole document take dropped files, and returns the buttons that go with that.
 * @param {import("./link.js").Link} link @param {HTMLCanvasElement} canvas
 */
export function acceptFiles(link, canvas) {
    /** @type {File[]} */
    let offered = [];
    let offerTimer = 0;
    let queue = Promise.resolve();

    /**
     * The daemon takes one file at a time, so these wait for any that are still being sent.
     * @param {File[]} files @param {boolean} [restart]
     */
    function open(files, restart) {
        queue = queue.then(() => openInOrder(files, restart));
    }

    /** @param {File[]} files @param {boolean} [restart] */
    async function openInOrder(files, restart) {
        restartButton.hidden = true;
        for (const file of files) {
            const offerIf = (/** @type {boolean} */ wouldHelp) =>
                wouldHelp && file === files[0] && offerRestart(file);
            const result = await upload(link, file, restart, (message) =>
                offerIf(NEEDS_RESTART.test(message)),
            );
            restart = false; // The machine starts from the first file only.
            if (result) {
                link.notify(describe(file.name, result), false);
                offerIf(!result.restarted && ["disk", "tape", "program"].includes(result.kind));
                canvas.focus();
            }
        }
    }

    /** @param {File} file */
    function offerRestart(file) {
        offered = [file];
        restartButton.title = `Switch the machine off and on, and start from ${file.name}`;
        restartButton.hidden = false;
        clearTimeout(offerTimer);
        offerTimer = setTimeout(() => (restartButton.hidden = true), OFFER_MILLISECONDS);
    }

    const restartButton = button("Restart from it", "", () => open(offered, true));
    restartButton.hidden = true;
    const chooser = document.createElement("input");
    Object.assign(chooser, { type: "file", multiple: true, hidden: true });
    chooser.addEventListener("change", () => {
        open([...(chooser.files ?? [])]);
        chooser.value = "";
    });
    document.addEventListener("dragover", (event) => {
        if (event.dataTransfer?.types.includes("Files")) {
            event.preventDefault();
        }
    });
    document.addEventListener("drop", (event) => {
        if (event.dataTransfer?.files.length) {
            event.preventDefault();
            open([...event.dataTransfer.files]);
        }
    });
    const title = "Insert or run a file. You can also drop one on the page.";
    return [button("Open…", title, () => chooser.click()), restartButton, chooser];
}
