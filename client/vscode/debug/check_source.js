/** Finds a source's assembly errors, by a launch that ends before the program has run. */
"use strict";

const { execFile } = require("node:child_process");

/** @typedef {{source: {path: string}, line: number, message: string}} Problem */

/** The launch settings that affect assembly. The others could touch disks, or take ports. */
const SETTINGS = ["program", "cwd", "machine", "cpu", "address", "includeDirs", "defines"];

/** @param {string} command @param {object} settings @param {number} seq */
function framed(command, settings, seq) {
    const text = JSON.stringify({ seq, type: "request", command, arguments: settings });
    return `Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`;
}

/**
 * @param {string} draig The program's path.
 * @param {Record<string, unknown>} configuration Of a launch.
 * @returns {Promise<Problem[]>}
 */
function checkSource(draig, configuration) {
    const settings = Object.fromEntries(SETTINGS.map((name) => [name, configuration[name]]));
    return new Promise((resolve, reject) => {
        const adapter = execFile(draig, ["dap"], (error, output) => {
            if (error) {
                reject(error);
                return;
            }
            // JSON has no raw line ends, so a header cannot be part of a message.
            const messages = output.split(/Content-Length: \d+\r\n\r\n/).slice(1);
            const event = messages
                .map((text) => JSON.parse(text))
                .find((message) => message.event === "draig.problems");
            resolve(event?.body.problems ?? []);
        });
        adapter.stdin?.on("error", reject);
        adapter.stdin?.end(framed("initialize", {}, 1) + framed("launch", settings, 2));
    });
}

module.exports = { checkSource };
