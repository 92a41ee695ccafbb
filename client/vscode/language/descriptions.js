/** What each instruction does, in words. */
"use strict";

/**
 * A sentence and the flags that may change, by mnemonic or else by the operation in opcodes.def.
 * `{}` stands for the register in the mnemonic, or for "the byte in memory" if it has none.
 * @type {Record<string, [string, string]>}
 */
const DESCRIPTIONS = {
    abx: ["Adds B to X, unsigned.", ""],
    adc: ["Adds the operand and the carry to {}.", "HNZVC"],
    add: ["Adds the operand to {}.", "HNZVC"],
    aim: ["ANDs a mask into a byte in memory.", "NZV"],
    and: ["ANDs the operand into {}.", "NZV"],
    andcc: ["ANDs a mask into CC, to clear flags.", "EFHINZVC"],
    asl: ["Shifts {} left. The top bit goes to the carry.", "NZVC"],
    asr: ["Shifts {} right and keeps its sign. Bit 0 goes to the carry.", "NZC"],
    band: ["ANDs a bit of the direct page into a bit of CC, A or B.", ""],
    beor: ["Exclusive-ORs a bit of the direct page into a bit of CC, A or B.", ""],
    biand: ["ANDs the inverse of a bit of the direct page into a bit of CC, A or B.", ""],
    bieor: ["Exclusive-ORs the inverse of a bit of the direct page into a bit of CC, A or B.", ""],
    bior: ["ORs the inverse of a bit of the direct page into a bit of CC, A or B.", ""],
    bit: ["Sets the flags from {} AND the operand, and stores nothing.", "NZV"],
    bitmd: ["Tests and clears the bits of MD that record a trap.", "Z"],
    bor: ["ORs a bit of the direct page into a bit of CC, A or B.", ""],
    clr: ["Clears {}.", "NZVC"],
    cmp: ["Sets the flags from {} minus the operand, and stores nothing.", "NZVC"],
    com: ["Inverts each bit of {}, and sets the carry.", "NZVC"],
    cwai: ["ANDs a mask into CC, pushes all registers and waits for an interrupt.", "EFHINZVC"],
    daa: ["Corrects A to two decimal digits after an addition.", "NZVC"],
    dec: ["Subtracts 1 from {}.", "NZV"],
    divd: ["Divides D by a byte, signed. B gets the quotient, and A the remainder.", "NZVC"],
    divq: ["Divides Q by a word, signed. W gets the quotient, and D the remainder.", "NZVC"],
    eim: ["Exclusive-ORs a mask into a byte in memory.", "NZV"],
    eor: ["Exclusive-ORs the operand into {}.", "NZV"],
    exg: ["Exchanges two registers.", ""],
    inc: ["Adds 1 to {}.", "NZV"],
    jmp: ["Jumps to the address.", ""],
    jsr: ["Pushes PC on the S stack, and jumps to a subroutine.", ""],
    ld: ["Loads {}.", "NZV"],
    ldbt: ["Copies a bit of the direct page to a bit of CC, A or B.", ""],
    ldmd: ["Sets MD. Bit 0 selects native mode, and bit 1 makes FIRQ push all registers.", ""],
    ldq: ["Loads Q, which is D followed by W.", "NZV"],
    lea: ["Puts the operand's address in {}.", "Z"],
    leas: ["Puts the operand's address in S.", ""],
    leau: ["Puts the operand's address in U.", ""],
    lsr: ["Shifts {} right and clears its top bit. Bit 0 goes to the carry.", "NZC"],
    mul: ["Multiplies A by B, unsigned, into D. The carry gets bit 7 of B.", "ZC"],
    muld: ["Multiplies D by a word, signed, into Q.", "NZ"],
    neg: ["Negates {}.", "NZVC"],
    nop: ["Does nothing.", ""],
    oim: ["ORs a mask into a byte in memory.", "NZV"],
    or: ["ORs the operand into {}.", "NZV"],
    orcc: ["ORs a mask into CC, to set flags.", "EFHINZVC"],
    psh: ["Pushes registers on the {} stack, at one cycle for each byte.", ""],
    pshw: ["Pushes W on the {} stack.", ""],
    pul: ["Pulls registers from the {} stack, at one cycle for each byte.", ""],
    pulw: ["Pulls W from the {} stack.", ""],
    rol: ["Rotates {} left, through the carry.", "NZVC"],
    ror: ["Rotates {} right, through the carry.", "NZC"],
    rti: ["Returns from an interrupt. It pulls all registers if E is set in CC.", "EFHINZVC"],
    rts: ["Returns from a subroutine.", ""],
    sbc: ["Subtracts the operand and the carry from {}.", "NZVC"],
    sex: ["Extends the sign of B into A.", "NZ"],
    sexw: ["Extends the sign of W into D.", "NZ"],
    st: ["Stores {}.", "NZV"],
    stbt: ["Copies a bit of CC, A or B to a bit of the direct page.", "NZV"],
    stq: ["Stores Q, which is D followed by W.", "NZV"],
    sub: ["Subtracts the operand from {}.", "NZVC"],
    swi: ["Pushes all registers, masks interrupts and jumps through $FFFA.", "EFI"],
    swi2: ["Pushes all registers and jumps through $FFF4. OS-9 uses it for system calls.", "E"],
    swi3: ["Pushes all registers and jumps through $FFF2.", "E"],
    sync: ["Waits until an interrupt line is active, even a masked one.", ""],
    tfm: ["Copies W bytes between two addresses, at three cycles for each.", "Z"],
    tfr: ["Copies the first register to the second.", ""],
    tim: ["Sets the flags from a byte in memory AND a mask, and stores nothing.", "NZV"],
    tst: ["Sets the flags from {}.", "NZV"],
    adcr: ["Adds the first register and the carry to the second.", "NZVC"],
    addr: ["Adds the first register to the second.", "NZVC"],
    andr: ["ANDs the first register into the second.", "NZV"],
    cmpr: ["Sets the flags from the second register minus the first.", "NZVC"],
    eorr: ["Exclusive-ORs the first register into the second.", "NZV"],
    orr: ["ORs the first register into the second.", "NZV"],
    sbcr: ["Subtracts the first register and the carry from the second.", "NZVC"],
    subr: ["Subtracts the first register from the second.", "NZVC"],
};

/** @type {Record<string, string>} */
const CONDITIONS = {
    ra: "always",
    rn: "never",
    hi: "if higher, unsigned: C and Z are both clear",
    ls: "if lower or the same, unsigned: C or Z is set",
    cc: "if higher or the same, unsigned: C is clear",
    cs: "if lower, unsigned: C is set",
    ne: "if not equal: Z is clear",
    eq: "if equal: Z is set",
    vc: "if there was no overflow: V is clear",
    vs: "if there was an overflow: V is set",
    pl: "if not negative: N is clear",
    mi: "if negative: N is set",
    ge: "if greater or equal, signed: N equals V",
    lt: "if less, signed: N differs from V",
    gt: "if greater, signed: Z is clear and N equals V",
    le: "if less or equal, signed: Z is set or N differs from V",
};

/**
 * @param {import("./cycles").Instruction} instruction
 * @returns {{text: string, flags: string}}
 */
function describe({ mnemonic, operation, register }) {
    const condition = CONDITIONS[/^l?b(..)$/.exec(mnemonic)?.[1] ?? ""];
    if (condition) {
        return { text: `Branches ${condition}.`, flags: "" };
    }
    const [text, flags] = DESCRIPTIONS[mnemonic] ?? DESCRIPTIONS[operation];
    return {
        text: text.replace("{}", register === "NONE" ? "the byte in memory" : register),
        flags: /^[DW]$/.test(register) ? flags.replace("H", "") : flags, // Only bytes set H.
    };
}

module.exports = { describe };
