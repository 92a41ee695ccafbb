/** Finds the `draig` program, as a shell would. */
"use strict";

const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

/** @param {string} file */
function isProgram(file) {
    try {
        fs.accessSync(file, fs.constants.X_OK);
        return fs.statSync(file).isFile();
    } catch {
        return false;
    }
}

/**
 * Returns the program's whole path, or throws an error that tells the user what to do.
 * @param {string} setting The value of `draig.path`: a name, or the program's path or folder.
 * @param {string} searchPath The value of PATH.
 */
function findProgram(setting, searchPath) {
    const name = (setting.trim() || "draig").replace(/^~(?=\/)/, () => os.homedir());
    const isPath = name.includes("/");
    const candidates = isPath
        ? [name, path.join(name, "draig")]
        : searchPath.split(path.delimiter).map((folder) => path.join(folder, name));
    const found = candidates.find((file) => path.isAbsolute(file) && isProgram(file));
    if (!found) {
        const cause = isPath ? `There is no program at ${name}` : `${name} is not on PATH`;
        throw new Error(`${cause}. Set draig.path to the whole path of the draig program.`);
    }
    return found;
}

module.exports = { findProgram };
