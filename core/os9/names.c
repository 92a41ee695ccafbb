#include "core/os9/names.h"

#include "core/base/alloc.h"
#include "core/os9/layout.h"
#include "core/os9/module.h"

static const struct {
    const char *name;
    const char *text;
} errors[256] = {
    [183] = {"E$IWTyp", "illegal window type"},
    [184] = {"E$WADef", "window already defined"},
    [185] = {"E$NFont", "font not found"},
    [186] = {"E$StkOvf", "stack overflow"},
    [187] = {"E$IllArg", "illegal argument"},
    [189] = {"E$ICoord", "illegal coordinates"},
    [190] = {"E$Bug", "internal error"},
    [191] = {"E$BufSiz", "buffer too small"},
    [192] = {"E$IllCmd", "illegal command"},
    [193] = {"E$TblFul", "screen or window table full"},
    [194] = {"E$BadBuf", "bad buffer number"},
    [195] = {"E$IWDef", "illegal window definition"},
    [196] = {"E$WUndef", "window undefined"},
    [200] = {"E$PthFul", "path table full"},
    [201] = {"E$BPNum", "bad path number"},
    [202] = {"E$Poll", "polling table full"},
    [203] = {"E$BMode", "bad mode"},
    [204] = {"E$DevOvf", "device table full"},
    [205] = {"E$BMID", "bad module header"},
    [206] = {"E$DirFul", "module directory full"},
    [207] = {"E$MemFul", "process memory full"},
    [208] = {"E$UnkSvc", "unknown system call"},
    [209] = {"E$ModBsy", "module busy"},
    [210] = {"E$BPAddr", "bad page address"},
    [211] = {"E$EOF", "end of file"},
    [213] = {"E$NES", "non-existent segment"},
    [214] = {"E$FNA", "file not accessible"},
    [215] = {"E$BPNam", "bad path name"},
    [216] = {"E$PNNF", "path name not found"},
    [217] = {"E$SLF", "segment list full"},
    [218] = {"E$CEF", "file already exists"},
    [219] = {"E$IBA", "illegal block address"},
    [220] = {"E$HangUp", "carrier lost"},
    [221] = {"E$MNF", "module not found"},
    [223] = {"E$DelSP", "stack memory would be freed"},
    [224] = {"E$IPrcID", "illegal process ID"},
    [226] = {"E$NoChld", "no children"},
    [227] = {"E$ISWI", "illegal SWI code"},
    [228] = {"E$PrcAbt", "process aborted"},
    [229] = {"E$PrcFul", "process table full"},
    [230] = {"E$IForkP", "illegal fork parameter"},
    [231] = {"E$KwnMod", "module already known"},
    [232] = {"E$BMCRC", "bad module CRC"},
    [233] = {"E$USigP", "signal already pending"},
    [234] = {"E$NEMod", "module is not executable"},
    [235] = {"E$BNam", "bad name"},
    [236] = {"E$BMHP", "bad module header parity"},
    [237] = {"E$NoRAM", "no RAM available"},
    [238] = {"E$DNE", "directory not empty"},
    [239] = {"E$NoTask", "no task number available"},
    [240] = {"E$Unit", "illegal drive number"},
    [241] = {"E$Sect", "bad sector number"},
    [242] = {"E$WP", "write protected"},
    [243] = {"E$CRC", "bad checksum"},
    [244] = {"E$Read", "read error"},
    [245] = {"E$Write", "write error"},
    [246] = {"E$NotRdy", "device not ready"},
    [247] = {"E$Seek", "seek error"},
    [248] = {"E$Full", "media full"},
    [249] = {"E$BTyp", "wrong type of media"},
    [250] = {"E$DevBsy", "device busy"},
    [251] = {"E$DIDC", "disk changed"},
    [252] = {"E$Lock", "record locked"},
    [253] = {"E$Share", "non-sharable file busy"},
    [254] = {"E$DeadLk", "I/O deadlock"},
};

static const char *const statuses[256] = {
    [0x00] = "SS.Opt", "SS.Ready",
    "SS.Size",         "SS.Reset",
    "SS.WTrk",         "SS.Pos",
    "SS.EOF",          "SS.Link",
    "SS.ULink",        "SS.Feed",
    "SS.Frz",          "SS.SPT",
    "SS.SQD",          "SS.DCmd",
    "SS.DevNm",        "SS.FD",
    "SS.Ticks",        "SS.Lock",
    "SS.DStat",        "SS.Joy",
    "SS.BlkRd",        "SS.BlkWr",
    "SS.Reten",        "SS.WFM",
    "SS.RFM",          "SS.ELog",
    "SS.SSig",         "SS.Relea",
    "SS.AlfaS",        "SS.Break",
    "SS.RsBit",        [0x20] = "SS.FDInf",
    "SS.DirEnt",       [0x25] = "SS.Cursr",
    "SS.ScSiz",        "SS.KySns",
    "SS.ComSt",        "SS.Open",
    "SS.Close",        "SS.HngUp",
    "SS.FSig",         [0x80] = "SS.AAGBf",
    "SS.SLGBf",        "SS.Mount",
    "SS.RdNet",        "SS.MpGPB",
    "SS.Slots",        "SS.WnSet",
    "SS.MnSel",        "SS.SBar",
    "SS.Mouse",        "SS.MsSig",
    "SS.AScrn",        "SS.DScrn",
    "SS.FScrn",        "SS.PScrn",
    "SS.ScInf",        [0x91] = "SS.Palet",
    "SS.Montr",        "SS.ScTyp",
    "SS.GIP",          "SS.UMBar",
    "SS.FBRgs",        "SS.DfPal",
    "SS.Tone",         [0xA0] = "SS.Fill",
    "SS.Hist",
};

const struct os9_global *os9_globals(const struct os9 *os9, size_t *count)
{
    *count = os9->layout->global_count;
    return os9->layout->globals;
}

const struct os9_global *os9_find_global(const struct os9 *os9, const char *name)
{
    for (size_t i = 0; i < os9->layout->global_count; i++) {
        if (os9_names_match(os9->layout->globals[i].name, name)) {
            return &os9->layout->globals[i];
        }
    }
    return NULL;
}

const char *os9_error_name(uint8_t code)
{
    return errors[code].name;
}

const char *os9_error_text(uint8_t code)
{
    return errors[code].text;
}

const char *os9_signal_name(uint8_t signal)
{
    static const char *const names[] = {"S$Kill",   "S$Wake",   "S$Abort",
                                        "S$Intrpt", "S$Window", "S$Alarm"};
    return signal < COUNT_OF(names) ? names[signal] : NULL;
}

const char *os9_status_name(uint8_t code)
{
    return statuses[code];
}
