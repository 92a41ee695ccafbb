/** The views of the workspace, in the order of their tabs. */

import { codeView } from "../code/code_view.js";
import { memoryView } from "../code/memory_view.js";
import { fieldView } from "../graphics/field_view.js";
import { graphicsView } from "../graphics/graphics_view.js";
import { paletteView } from "../graphics/palette_view.js";
import { callsView } from "../os9/calls_view.js";
import { mapView } from "../os9/map_view.js";
import { modulesView } from "../os9/modules_view.js";
import { processesView } from "../os9/processes_view.js";

/** @type {import("./view.js").View[]} */
export const views = [
    codeView,
    memoryView,
    graphicsView,
    paletteView,
    fieldView,
    processesView,
    mapView,
    modulesView,
    callsView,
];
