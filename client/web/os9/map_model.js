/**
 * Works out the memory map that map_view.js draws: address spaces whose slots lead to regions of
 * physical memory, and the modules in each region. Level 1 has no DAT images, so there a process
 * is given two slots, for its data and for its program.
 */

/**
 * @typedef {object} Region One block, or a run of blocks that are used alike.
 * @property {number} block The first.
 * @property {number} count
 * @property {string} use As in os9.blocks.
 * @property {number} [pid] Whose data it holds.
 * @property {string} [name]
 * @property {{name: string, start: number, end: number}[]} modules As fractions of the region.
 */

/**
 * @typedef {object} Space
 * @property {number} pid
 * @property {string} [module]
 * @property {{address: number, block: number, note?: string}[]} slots Only those in use.
 */

/**
 * @typedef {object} MemoryMap
 * @property {number} level
 * @property {number} blockSize
 * @property {Space[]} spaces
 * @property {Region[]} regions
 * @property {any[]} results The daemon's own, which may have warnings.
 */

const PAGE_SIZE = 256;
const SPACE_SIZE = 0x10000;

/**
 * @param {import("../app/view.js").Page} page
 * @returns {Promise<Space[]>}
 */
async function readLevel1Spaces(page) {
    /** @type {{processes: any[]}} */
    const { processes } = await page.call("os9.processes");
    const asked = processes.map(({ pid }) => page.call("os9.process", { pid }).catch(() => ({})));
    /**
     * @param {number} address
     * @param {string} note
     */
    const slot = (address, note) => ({ address, block: Math.floor(address / PAGE_SIZE), note });
    return (await Promise.all(asked))
        .filter(({ module }) => module)
        .map(({ pid, module, data_address, module_address }) => ({
            pid,
            module,
            slots: [slot(data_address, "data"), slot(module_address, "program")],
        }));
}

/**
 * @param {any} result Of os9.maps.
 * @returns {Space[]}
 */
function level2Spaces({ maps, block_size }) {
    return maps.map((/** @type {any} */ { pid, module, blocks }) => ({
        pid,
        module,
        slots: blocks
            .map((/** @type {number} */ block, /** @type {number} */ i) => ({
                address: i * block_size,
                block,
            }))
            .filter((/** @type {any} */ { block }) => block !== null),
    }));
}

/**
 * Joins neighbouring blocks that are used alike.
 * @param {any[]} blocks
 * @param {(block: any) => boolean} standsAlone
 */
function joinBlocks(blocks, standsAlone) {
    /** @type {Region[]} */
    const regions = [];
    blocks.forEach((block, i) => {
        const before = blocks[i - 1];
        const isAlike = before && ["use", "pid", "name"].every((key) => before[key] === block[key]);
        if (isAlike && !standsAlone(before) && !standsAlone(block)) {
            regions[regions.length - 1].count++;
        } else {
            regions.push({ ...block, count: 1, modules: [] });
        }
    });
    return regions;
}

/**
 * Returns the stretches of physical memory that a module lies in. Its blocks need not be adjacent.
 * @param {any} module
 * @param {number} blockSize
 * @returns {number[][]}
 */
function stretchesOf({ address, size, offset, blocks }, blockSize) {
    if (!blocks) {
        return [[address, Math.min(address + size, SPACE_SIZE)]];
    }
    const first = offset % blockSize;
    return blocks.map((/** @type {number} */ block, /** @type {number} */ i) => [
        block * blockSize + (i === 0 ? first : 0),
        block * blockSize + Math.min(blockSize, first + size - i * blockSize),
    ]);
}

/**
 * @param {Region[]} regions
 * @param {any[]} modules
 * @param {number} blockSize
 */
function placeModules(regions, modules, blockSize) {
    const stretches = modules.flatMap((module) =>
        stretchesOf(module, blockSize).map(([from, to]) => ({ name: module.name, from, to })),
    );
    for (const region of regions) {
        const base = region.block * blockSize;
        const length = region.count * blockSize;
        region.modules = stretches
            .map(({ name, from, to }) => ({
                name,
                start: Math.max(0, (from - base) / length),
                end: Math.min(1, (to - base) / length),
            }))
            .filter(({ start, end }) => start < end)
            .sort((a, b) => a.start - b.start);
    }
}

/**
 * @param {import("../app/view.js").Page} page
 * @returns {Promise<MemoryMap>}
 */
export async function readMemoryMap(page) {
    const { level } = await page.call("os9.status");
    const [used, directory, maps] = await Promise.all([
        page.call("os9.blocks"),
        page.call("os9.modules"),
        level === 2 ? page.call("os9.maps") : undefined,
    ]);
    const spaces = maps ? level2Spaces(maps) : await readLevel1Spaces(page);
    const mapped = new Set(spaces.flatMap(({ slots }) => slots.map(({ block }) => block)));
    const regions = joinBlocks(
        used.blocks,
        ({ block, use }) => level === 2 && (use === "module" || mapped.has(block)),
    );
    placeModules(regions, directory.modules, used.block_size);
    return { level, blockSize: used.block_size, spaces, regions, results: [used, directory, maps] };
}
