#include "core/cpu/os9_calls.h"

#include <string.h>
#include <strings.h>

#include "core/base/alloc.h"

static const char *const standard_names[256] = {
    [0x00] = "F$Link",   [0x01] = "F$Load",   [0x02] = "F$UnLink", [0x03] = "F$Fork",
    [0x04] = "F$Wait",   [0x05] = "F$Chain",  [0x06] = "F$Exit",   [0x07] = "F$Mem",
    [0x08] = "F$Send",   [0x09] = "F$Icpt",   [0x0A] = "F$Sleep",  [0x0B] = "F$SSpd",
    [0x0C] = "F$ID",     [0x0D] = "F$SPrior", [0x0E] = "F$SSWI",   [0x0F] = "F$PErr",
    [0x10] = "F$PrsNam", [0x11] = "F$CmpNam", [0x12] = "F$SchBit", [0x13] = "F$AllBit",
    [0x14] = "F$DelBit", [0x15] = "F$Time",   [0x16] = "F$STime",  [0x17] = "F$CRC",
    [0x18] = "F$GPrDsc", [0x19] = "F$GBlkMp", [0x1A] = "F$GModDr", [0x1B] = "F$CpyMem",
    [0x1C] = "F$SUser",  [0x1D] = "F$UnLoad", [0x1E] = "F$Alarm",  [0x21] = "F$NMLink",
    [0x22] = "F$NMLoad", [0x23] = "F$Debug",  [0x25] = "F$TPS",    [0x26] = "F$TimAlm",
    [0x27] = "F$VIRQ",   [0x28] = "F$SRqMem", [0x29] = "F$SRtMem", [0x2A] = "F$IRQ",
    [0x2B] = "F$IOQu",   [0x2C] = "F$AProc",  [0x2D] = "F$NProc",  [0x2E] = "F$VModul",
    [0x2F] = "F$Find64", [0x30] = "F$All64",  [0x31] = "F$Ret64",  [0x32] = "F$SSvc",
    [0x33] = "F$IODel",  [0x34] = "F$SLink",  [0x35] = "F$Boot",   [0x36] = "F$BtMem",
    [0x37] = "F$GProcP", [0x38] = "F$Move",   [0x39] = "F$AllRAM", [0x3A] = "F$AllImg",
    [0x3B] = "F$DelImg", [0x3C] = "F$SetImg", [0x3D] = "F$FreeLB", [0x3E] = "F$FreeHB",
    [0x3F] = "F$AllTsk", [0x40] = "F$DelTsk", [0x41] = "F$SetTsk", [0x42] = "F$ResTsk",
    [0x43] = "F$RelTsk", [0x44] = "F$DATLog", [0x45] = "F$DATTmp", [0x46] = "F$LDAXY",
    [0x47] = "F$LDAXYP", [0x48] = "F$LDDDXY", [0x49] = "F$LDABX",  [0x4A] = "F$STABX",
    [0x4B] = "F$AllPrc", [0x4C] = "F$DelPrc", [0x4D] = "F$ELink",  [0x4E] = "F$FModul",
    [0x4F] = "F$MapBlk", [0x50] = "F$ClrBlk", [0x51] = "F$DelRAM", [0x52] = "F$GCMDir",
    [0x53] = "F$AlHRAM", [0x54] = "F$ReBoot", [0x55] = "F$CRCMod", [0x56] = "F$XTime",
    [0x57] = "F$VBlock", [0x70] = "F$RegDmp", [0x71] = "F$NVRAM",  [0x80] = "I$Attach",
    [0x81] = "I$Detach", [0x82] = "I$Dup",    [0x83] = "I$Create", [0x84] = "I$Open",
    [0x85] = "I$MakDir", [0x86] = "I$ChgDir", [0x87] = "I$Delete", [0x88] = "I$Seek",
    [0x89] = "I$Read",   [0x8A] = "I$Write",  [0x8B] = "I$ReadLn", [0x8C] = "I$WritLn",
    [0x8D] = "I$GetStt", [0x8E] = "I$SetStt", [0x8F] = "I$Close",  [0x90] = "I$DeletX",
    [0x91] = "I$ModDsc",
};

static const struct {
    uint8_t code;
    const char *name;
} dragon128_names[] = {
    {0x21, "F$InsErr"},
    {0x53, "F$Timer"},
    {0x54, "F$GMap"},
    {0x55, "F$GClr"},
};

const char *os9_call_name(enum os9_dialect dialect, uint8_t code)
{
    for (size_t i = 0; dialect == OS9_DIALECT_DRAGON128 && i < COUNT_OF(dragon128_names); i++) {
        if (dragon128_names[i].code == code) {
            return dragon128_names[i].name;
        }
    }
    return standard_names[code];
}

static bool is_name(const char *known, const char *name, size_t length)
{
    return known && strlen(known) == length && strncasecmp(known, name, length) == 0;
}

bool os9_call_code(const char *name, size_t length, uint8_t *code)
{
    for (size_t i = 0; i < COUNT_OF(standard_names); i++) {
        if (is_name(standard_names[i], name, length)) {
            *code = (uint8_t)i;
            return true;
        }
    }
    for (size_t i = 0; i < COUNT_OF(dragon128_names); i++) {
        if (is_name(dragon128_names[i].name, name, length)) {
            *code = dragon128_names[i].code;
            return true;
        }
    }
    return false;
}
