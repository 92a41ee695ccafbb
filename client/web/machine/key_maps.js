/**
 * What a key of the host's keyboard stands for. Keys have the names of input.key, and a host key is
 * a KeyboardEvent's `code` by position and its `key` by symbol.
 */

/** @typedef {Record<string, string[] | undefined>} KeyMap */

/** @param {string} pairs Such as "Escape=break ArrowUp=function+keypad8". @returns {KeyMap} */
function keyMap(pairs) {
    const entries = pairs.trim().split(/\s+/).map((pair) => pair.split("="));
    return Object.fromEntries(entries.map(([host, keys]) => [host, keys.split("+")]));
}

/** These keys give no character, so they are the same by symbol and by position. */
const COCO_SPECIAL = keyMap("ArrowUp=up ArrowDown=down ArrowLeft=left ArrowRight=right Home=clear");
const COCO3_SPECIAL = { ...COCO_SPECIAL, ...keyMap("F1=f1 F2=f2") };
const DRAGON128_SPECIAL = keyMap(`
    ArrowUp=function+keypad8 ArrowDown=function+keypad2 ArrowLeft=function+keypad4
    ArrowRight=function+keypad6 Home=clear`);

const COMMON_POSITIONS = keyMap(`
    Space=space Enter=enter NumpadEnter=enter ShiftLeft=shift ShiftRight=shift BracketLeft=@
    Semicolon=; Comma=, Period=. Slash=/`);
const COCO_POSITIONS = keyMap("Minus=: Equal=- Escape=break Backspace=left Backquote=clear");
const COCO3_POSITIONS = keyMap("ControlLeft=ctrl ControlRight=ctrl AltLeft=alt AltRight=alt");
const DRAGON128_POSITIONS = keyMap(`
    Minus=- Equal=^ Backquote=\\ BracketRight=[ Backslash=] Quote=: Escape=esc Backspace=delete
    ControlLeft=ctrl ControlRight=ctrl AltLeft=function AltRight=function CapsLock=caps
    NumpadMultiply=keypad* NumpadDivide=keypad# NumpadDecimal=keypad.`);

/** @param {string} machine @returns {KeyMap} */
function specialKeys(machine) {
    return { coco3: COCO3_SPECIAL, dragon128: DRAGON128_SPECIAL }[machine] ?? COCO_SPECIAL;
}

/**
 * The machine's keys at the place of a host key, whatever is printed on that.
 * @param {string} machine @param {KeyboardEvent} event
 */
export function keysByPosition(machine, { code }) {
    const [, kind, label] = /^(Key|Digit|Numpad)(.)$/.exec(code) ?? [];
    if (label) {
        return [kind === "Numpad" && machine === "dragon128" ? `keypad${label}` : label];
    }
    const maps = [
        COMMON_POSITIONS,
        specialKeys(machine),
        machine === "dragon128" ? DRAGON128_POSITIONS : COCO_POSITIONS,
        machine === "coco3" ? COCO3_POSITIONS : {},
    ];
    return maps.find((map) => map[code])?.[code];
}

/**
 * The machine's keys for a host key that gives no character, with the modifiers that are held.
 * @param {string} machine @param {KeyboardEvent} event
 */
export function keysBySymbol(machine, { key, shiftKey, ctrlKey }) {
    const keys = specialKeys(machine)[key];
    return keys && [...(shiftKey ? ["shift"] : []), ...(ctrlKey ? ["ctrl"] : []), ...keys];
}

const ESCAPE = "\x1b";
const BREAK = "\x05";
const SHIFT_BREAK = "\x03";

/**
 * The character that a host key gives, as in input.type, if it gives one.
 * @param {string} machine @param {KeyboardEvent} event
 */
export function characterOf(machine, event) {
    const { key, shiftKey, altKey } = event;
    if (key === "Escape") {
        // The code ESCAPE would end an OS-9 shell on a CoCo, where it means the end of the file.
        return machine === "dragon128" ? ESCAPE : shiftKey ? SHIFT_BREAK : BREAK;
    }
    if (!/^[ -~]$/.test(key)) {
        return { Enter: "\n", Backspace: "\b" }[key];
    }
    // Some layouts give punctuation with AltGr or Option, which Windows reports as Ctrl and Alt.
    if (altKey) {
        return /\w/.test(key) ? undefined : key;
    }
    if (!event.ctrlKey) {
        return key;
    }
    const isForBrowser = shiftKey || key.toLowerCase() === "v" || !/[a-z[]/i.test(key);
    return isForBrowser ? undefined : String.fromCharCode(key.charCodeAt(0) & 0x1f);
}
