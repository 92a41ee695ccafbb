/** Connects to the daemon, and puts the page together from its parts. */

import { createHeader } from "./app/header.js";
import { showDisconnection } from "./app/notices.js";
import { SharedPage } from "./app/page.js";
import { createRunControls } from "./app/run_controls.js";
import { Shortcuts } from "./app/shortcuts.js";
import { createSplitter } from "./app/splitter.js";
import { views } from "./app/views.js";
import { Workspace } from "./app/workspace.js";
import { CommandLine } from "./command/command_line.js";
import { connect } from "./rpc.js";
import { createScreenPane } from "./screen/screen_pane.js";
import { Timeline } from "./timeline/timeline.js";
import { fill, h } from "./ui/dom.js";
import { sentence } from "./ui/format.js";
import { iconButton } from "./ui/icons.js";

const app = /** @type {HTMLElement} */ (document.getElementById("app"));
const canvas = /** @type {HTMLCanvasElement} */ (document.getElementById("screen"));

/**
 * @param {SharedPage} page
 * @param {import("./rpc.js").Rpc} rpc
 * @param {import("./rpc.js").Rpc} commandRpc
 */
function build(page, rpc, commandRpc) {
    const shortcuts = new Shortcuts();
    const controls = createRunControls(page, shortcuts, () => workspace.stepOptions());
    const workspace = new Workspace(page, views, shortcuts);

    /** @param {boolean} isLarge */
    function enlarge(isLarge = !app.classList.contains("enlarged")) {
        app.classList.toggle("enlarged", isLarge);
        enlargeButton.setAttribute("aria-pressed", String(isLarge));
        workspace.setVisible(!isLarge);
    }
    const enlargeButton = iconButton("expand", "Enlarge the screen", { onclick: () => enlarge() });
    page.open = (id, target) => {
        enlarge(false);
        workspace.open(id, target);
    };

    const screen = createScreenPane(page, rpc, canvas, enlargeButton);
    const commandLine = new CommandLine(page, commandRpc);
    const timeline = new Timeline(page, screen.preview);
    const left = h(
        "div",
        { id: "left", class: "column" },
        screen.element,
        createSplitter(screen.element, "height", "Height of the screen"),
        commandLine.element,
    );
    fill(
        app,
        createHeader(page, shortcuts, controls),
        h(
            "main",
            {},
            left,
            createSplitter(left, "width", "Width of the screen"),
            workspace.element,
        ),
        timeline.element,
    );

    const toCommandLine = () => {
        enlarge(false);
        commandLine.input.focus();
    };
    const swapFocus = () =>
        document.activeElement === canvas || screen.element.hidden
            ? toCommandLine()
            : canvas.focus();
    shortcuts.add("Moving around", "F4", "The screen, or the command line", swapFocus);
    shortcuts.add("Moving around", ":", "The command line", toCommandLine);
    shortcuts.add("Moving around", "t", "The timeline", () => timeline.slider.focus());
    shortcuts.add("Moving around", "p", "Inspect a pixel", screen.inspectCentre);
    shortcuts.add("Moving around", "f", "Enlarge the screen", () => enlarge());
    shortcuts.add("Moving around", "?", "This list", () => shortcuts.showHelp());
    page.refresh();
}

// A new daemon on the same port has an address that differs only in its token.
window.addEventListener("hashchange", () => location.reload());

try {
    const [rpc, commandRpc] = await Promise.all([connect(), connect()]);
    const page = new SharedPage(rpc, await rpc.call("machine.status"));
    rpc.on("close", () => {
        page.isConnected = false;
        showDisconnection(
            "The connection to the daemon is lost.",
            "The page shows the machine as it last was.",
        );
    });
    build(page, rpc, commandRpc);
} catch (error) {
    showDisconnection("The page cannot connect to the daemon.", sentence(error));
}
