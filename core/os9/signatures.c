#include "core/os9/signatures.h"

#include <string.h>

#include "core/base/alloc.h"
#include "core/os9/names.h"

/* The parameters that many calls share. */
static const struct os9_parameter path = {"path", IN_A, AS_DECIMAL};
static const struct os9_parameter mode = {"mode", IN_A, AS_MODE};
static const struct os9_parameter attributes = {"attributes", IN_B, AS_MODE};
static const struct os9_parameter name = {"name", IN_X, AS_NAME};
static const struct os9_parameter far_name = {"name", IN_X, AS_FAR_NAME};
static const struct os9_parameter buffer = {"buffer", IN_X, AS_HEX};
static const struct os9_parameter data = {"data", IN_X, AS_DATA};
static const struct os9_parameter line = {"data", IN_X, AS_LINE};
static const struct os9_parameter length = {"length", IN_Y, AS_DECIMAL};
static const struct os9_parameter position = {"position", IN_XU, AS_DECIMAL};
static const struct os9_parameter file_size = {"size", IN_XU, AS_DECIMAL};
static const struct os9_parameter code = {"code", IN_B, AS_STATUS_CODE};
static const struct os9_parameter type = {"type", IN_A, AS_HEX};
static const struct os9_parameter revision = {"revision", IN_B, AS_HEX};
static const struct os9_parameter header = {"header", IN_U, AS_HEX};
static const struct os9_parameter entry = {"entry", IN_Y, AS_HEX};
static const struct os9_parameter pages = {"pages", IN_B, AS_DECIMAL};
static const struct os9_parameter parameters = {"parameters", IN_U, AS_LINE};
static const struct os9_parameter pid = {"pid", IN_A, AS_DECIMAL};
static const struct os9_parameter status = {"status", IN_B, AS_ERROR};
static const struct os9_parameter error = {"error", IN_B, AS_ERROR};
static const struct os9_parameter signal = {"signal", IN_B, AS_SIGNAL};
static const struct os9_parameter size = {"size", IN_D, AS_DECIMAL};
static const struct os9_parameter top = {"top", IN_Y, AS_HEX};
static const struct os9_parameter handler = {"handler", IN_X, AS_HEX};
static const struct os9_parameter storage = {"storage", IN_U, AS_HEX};
static const struct os9_parameter ticks = {"ticks", IN_X, AS_DECIMAL};
static const struct os9_parameter user = {"user", IN_Y, AS_DECIMAL};
static const struct os9_parameter priority = {"priority", IN_B, AS_DECIMAL};
static const struct os9_parameter packet = {"time", IN_X, AS_TIME};
static const struct os9_parameter start = {"start", IN_D, AS_DECIMAL};
static const struct os9_parameter bitmap = {"bitmap", IN_X, AS_HEX};
static const struct os9_parameter count = {"count", IN_Y, AS_DECIMAL};
static const struct os9_parameter address = {"address", IN_U, AS_HEX};
static const struct os9_parameter source = {"address", IN_X, AS_HEX};
static const struct os9_parameter descriptor = {"descriptor", IN_X, AS_HEX};
static const struct os9_parameter device = {"device", IN_U, AS_HEX};
static const struct os9_parameter blocks = {"blocks", IN_B, AS_DECIMAL};
static const struct os9_parameter block = {"block", IN_X, AS_HEX};
static const struct os9_parameter task = {"task", IN_B, AS_DECIMAL};
static const struct os9_parameter image = {"image", IN_Y, AS_HEX};
static const struct os9_parameter a = {"a", IN_A, AS_HEX};
static const struct os9_parameter b = {"b", IN_B, AS_HEX};
static const struct os9_parameter x = {"x", IN_X, AS_HEX};
static const struct os9_parameter y = {"y", IN_Y, AS_HEX};
static const struct os9_parameter u = {"u", IN_U, AS_HEX};

#define VALUE(...) (&(const struct os9_parameter){__VA_ARGS__})

static const struct os9_signature signatures[] = {
    {"F$Link", {&type, &name}, {&type, &header, &entry}},
    {"F$Load", {&type, &name}, {&type, &header, &entry}},
    {"F$UnLink", {&header}, {0}},
    {"F$Fork", {&name, &type, &pages, &parameters}, {&pid}},
    {"F$Wait", {0}, {&pid, &status}},
    {"F$Chain", {&name, &type, &pages, &parameters}, {0}},
    {"F$Exit", {&status}, {0}},
    {"F$Mem", {&size}, {&size, &top}},
    {"F$Send", {&pid, &signal}, {0}},
    {"F$Icpt", {&handler, &storage}, {0}},
    {"F$Sleep", {&ticks}, {&ticks}},
    {"F$SSpd", {&pid}, {0}},
    {"F$ID", {0}, {&pid, &user}},
    {"F$SPrior", {&pid, &priority}, {0}},
    {"F$SSWI", {VALUE("vector", IN_A, AS_DECIMAL), &handler}, {0}},
    {"F$PErr", {&error}, {0}},
    {"F$PrsNam", {&name}, {VALUE("length", IN_B, AS_DECIMAL)}},
    {"F$CmpNam",
     {&name, VALUE("length", IN_B, AS_DECIMAL), VALUE("other", IN_Y, AS_OWN_NAME)},
     {VALUE("match", IN_CARRY, AS_MATCH)}},
    {"F$SchBit", {&bitmap, &start, &count}, {&start, &count}},
    {"F$AllBit", {&bitmap, &start, &count}, {0}},
    {"F$DelBit", {&bitmap, &start, &count}, {0}},
    {"F$Time", {&buffer}, {&packet}},
    {"F$STime", {&packet}, {0}},
    {"F$CRC", {&source, &length, VALUE("accumulator", IN_U, AS_HEX)}, {0}},
    {"F$GPrDsc", {&pid, &buffer}, {0}},
    {"F$GBlkMp", {&buffer}, {VALUE("block_size", IN_D, AS_DECIMAL), &count}},
    {"F$GModDr", {&buffer}, {VALUE("end", IN_Y, AS_HEX), VALUE("directory", IN_U, AS_HEX)}},
    {"F$CpyMem",
     {VALUE("image", IN_D, AS_HEX), VALUE("offset", IN_X, AS_HEX), &length,
      VALUE("buffer", IN_U, AS_HEX)},
     {0}},
    {"F$SUser", {&user}, {0}},
    {"F$UnLoad", {&type, &name}, {0}},
    {"F$Alarm", {VALUE("action", IN_D, AS_HEX), &buffer}, {0}},
    {"F$NMLink", {&type, &name}, {&type, &revision, VALUE("memory", IN_Y, AS_DECIMAL)}},
    {"F$NMLoad", {&type, &name}, {&type, &revision, VALUE("memory", IN_Y, AS_DECIMAL)}},
    {"F$InsErr", {&name}, {0}},
    {"F$VIRQ",
     {VALUE("install", IN_X, AS_DECIMAL), VALUE("packet", IN_Y, AS_HEX),
      VALUE("ticks", IN_D, AS_DECIMAL)},
     {0}},
    {"F$SRqMem", {&size}, {&size, &address}},
    {"F$SRtMem", {&size, &address}, {0}},
    {"F$IRQ",
     {VALUE("status", IN_D, AS_HEX), VALUE("packet", IN_X, AS_HEX), VALUE("handler", IN_Y, AS_HEX),
      &storage},
     {0}},
    {"F$IOQu", {&pid}, {0}},
    {"F$AProc", {&descriptor}, {0}},
    {"F$NProc", {0}, {0}},
    {"F$VModul", {&source}, {VALUE("entry", IN_U, AS_HEX)}},
    {"F$Find64",
     {VALUE("number", IN_A, AS_DECIMAL), VALUE("table", IN_X, AS_HEX)},
     {VALUE("record", IN_Y, AS_HEX)}},
    {"F$All64",
     {VALUE("table", IN_X, AS_HEX)},
     {VALUE("number", IN_A, AS_DECIMAL), VALUE("record", IN_Y, AS_HEX)}},
    {"F$Ret64", {VALUE("number", IN_A, AS_DECIMAL), VALUE("table", IN_X, AS_HEX)}, {0}},
    {"F$SSvc", {VALUE("table", IN_Y, AS_HEX)}, {0}},
    {"F$IODel", {&source}, {0}},
    {"F$SLink", {&type, &far_name, &image}, {&type, &header, &entry}},
    {"F$Boot", {0}, {0}},
    {"F$BtMem", {&size}, {&size, &address}},
    {"F$GProcP", {&pid}, {VALUE("descriptor", IN_Y, AS_HEX)}},
    {"F$Move",
     {VALUE("from_task", IN_A, AS_DECIMAL), VALUE("from", IN_X, AS_HEX),
      VALUE("to_task", IN_B, AS_DECIMAL), VALUE("to", IN_U, AS_HEX), &length},
     {0}},
    {"F$AllRAM", {&blocks}, {VALUE("block", IN_D, AS_HEX)}},
    {"F$AllImg", {VALUE("slot", IN_A, AS_DECIMAL), &blocks, &descriptor}, {0}},
    {"F$DelImg", {VALUE("slot", IN_A, AS_DECIMAL), &blocks, &descriptor}, {0}},
    {"F$SetImg",
     {VALUE("slot", IN_A, AS_DECIMAL), &blocks, &descriptor, VALUE("image", IN_U, AS_HEX)},
     {0}},
    {"F$FreeLB", {&blocks, &image}, {VALUE("slot", IN_A, AS_DECIMAL)}},
    {"F$FreeHB", {&blocks, &image}, {VALUE("slot", IN_A, AS_DECIMAL)}},
    {"F$AllTsk", {&descriptor}, {0}},
    {"F$DelTsk", {&descriptor}, {0}},
    {"F$SetTsk", {&descriptor}, {0}},
    {"F$ResTsk", {0}, {&task}},
    {"F$RelTsk", {&task}, {0}},
    {"F$DATLog", {VALUE("slot", IN_B, AS_DECIMAL), VALUE("offset", IN_X, AS_HEX)}, {&source}},
    {"F$LDAXY", {&source, &image}, {VALUE("byte", IN_A, AS_HEX)}},
    {"F$LDDDXY", {&source, VALUE("offset", IN_D, AS_HEX), &image}, {VALUE("word", IN_D, AS_HEX)}},
    {"F$LDABX", {&task, &source}, {VALUE("byte", IN_A, AS_HEX)}},
    {"F$STABX", {&task, &source, VALUE("byte", IN_A, AS_HEX)}, {0}},
    {"F$AllPrc", {0}, {VALUE("descriptor", IN_U, AS_HEX)}},
    {"F$DelPrc", {&pid}, {0}},
    {"F$ELink", {VALUE("type", IN_B, AS_HEX), VALUE("entry", IN_X, AS_HEX)}, {&header, &entry}},
    {"F$FModul", {&type, &far_name, &image}, {&type, VALUE("entry", IN_U, AS_HEX)}},
    {"F$MapBlk", {&block, &blocks}, {&address}},
    {"F$ClrBlk", {&address, &blocks}, {0}},
    {"F$DelRAM", {&block, &blocks}, {0}},
    {"F$GCMDir", {0}, {0}},
    {"F$AlHRAM", {&blocks}, {VALUE("block", IN_D, AS_HEX)}},
    {"F$Timer", {&handler, &storage}, {0}},
    {"F$GMap", {&blocks}, {&block}},
    {"F$GClr", {&block, &blocks}, {0}},
    {"I$Attach", {&mode, &name}, {&device}},
    {"I$Detach", {&device}, {0}},
    {"I$Dup", {&path}, {&path}},
    {"I$Create", {&mode, &attributes, &name}, {&path}},
    {"I$Open", {&mode, &name}, {&path}},
    {"I$MakDir", {&attributes, &name}, {0}},
    {"I$ChgDir", {&mode, &name}, {0}},
    {"I$Delete", {&name}, {0}},
    {"I$Seek", {&path, &position}, {0}},
    {"I$Read", {&path, &buffer, &length}, {&length, &data}},
    {"I$Write", {&path, &data, &length}, {&length}},
    {"I$ReadLn", {&path, &buffer, &length}, {&length, &data}},
    {"I$WritLn", {&path, &line, &length}, {&length}},
    {"I$GetStt", {&path, &code, &buffer}, {0}, "SS.Opt"},
    {"I$GetStt", {&path, &code}, {VALUE("ready", IN_B, AS_DECIMAL)}, "SS.Ready"},
    {"I$GetStt", {&path, &code}, {&file_size}, "SS.Size"},
    {"I$GetStt", {&path, &code}, {&position}, "SS.Pos"},
    {"I$GetStt", {&path, &code}, {0}, "SS.EOF"},
    {"I$GetStt", {&path, &code, &buffer}, {&name}, "SS.DevNm"},
    {"I$GetStt",
     {&path, &code},
     {VALUE("columns", IN_X, AS_DECIMAL), VALUE("rows", IN_Y, AS_DECIMAL)},
     "SS.ScSiz"},
    {"I$GetStt", {&path, &code, &x, &y}, {&a, &x, &y}},
    {"I$SetStt", {&path, &code, &buffer}, {0}, "SS.Opt"},
    {"I$SetStt", {&path, &code, &file_size}, {0}, "SS.Size"},
    {"I$SetStt", {&path, &code, VALUE("signal", IN_X, AS_SIGNAL)}, {0}, "SS.SSig"},
    {"I$SetStt", {&path, &code}, {0}, "SS.Relea"},
    {"I$SetStt", {&path, &code, &x, &y}, {0}},
    {"I$Close", {&path}, {0}},
    {"I$DeletX", {&mode, &name}, {0}},
};

const struct os9_signature *os9_find_signature(const char *call, int b_on_entry)
{
    static const struct os9_signature plain = {"", {&a, &b, &x, &y, &u}, {&a, &b, &x, &y, &u}};
    const char *status_name = b_on_entry < 0 ? NULL : os9_status_name((uint8_t)b_on_entry);
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        const struct os9_signature *row = &signatures[i];
        if (strcmp(row->call, call) == 0 &&
            (!row->status || (status_name && strcmp(row->status, status_name) == 0))) {
            return row;
        }
    }
    return &plain;
}
