#include "core/os9/layout.h"

#include "core/base/alloc.h"

/* clang-format off */
static const struct os9_global level1_names[] = {
    {"D.FMBM", 0x20, 4}, {"D.MLIM", 0x24, 2}, {"D.ModDir", 0x26, 4},
    {"D.Init", 0x2A, 2}, {"D.SWI3", 0x2C, 2}, {"D.SWI2", 0x2E, 2},
    {"D.FIRQ", 0x30, 2}, {"D.IRQ", 0x32, 2}, {"D.SWI", 0x34, 2},
    {"D.NMI", 0x36, 2}, {"D.SvcIRQ", 0x38, 2}, {"D.Poll", 0x3A, 2},
    {"D.UsrIRQ", 0x3C, 2}, {"D.SysIRQ", 0x3E, 2}, {"D.UsrSvc", 0x40, 2},
    {"D.SysSvc", 0x42, 2}, {"D.UsrDis", 0x44, 2}, {"D.SysDis", 0x46, 2},
    {"D.Slice", 0x48, 1}, {"D.PrcDBT", 0x49, 2}, {"D.Proc", 0x4B, 2},
    {"D.AProcQ", 0x4D, 2}, {"D.WProcQ", 0x4F, 2}, {"D.SProcQ", 0x51, 2},
    {"D.Time", 0x53, 6}, {"D.Tick", 0x59, 1}, {"D.TSec", 0x5A, 1},
    {"D.TSlice", 0x5B, 1}, {"D.IOML", 0x5C, 2}, {"D.IOMH", 0x5E, 2},
    {"D.DevTbl", 0x60, 2}, {"D.PolTbl", 0x62, 2}, {"D.PthDBT", 0x64, 2},
    {"D.BTLO", 0x66, 2}, {"D.BTHI", 0x68, 2}, {"D.DMAReq", 0x6A, 1},
    {"D.AltIRQ", 0x6B, 2}, {"D.KbdSta", 0x6D, 2}, {"D.DskTmr", 0x6F, 2},
    {"D.Clock", 0x81, 2},
};

/* Level 2 kernels share three runs of names, with the hardware's own in between. */
#define LEVEL2_CLOCK_NAMES \
    {"D.Tasks", 0x20, 2}, {"D.TmpDAT", 0x22, 2}, {"D.Init", 0x24, 2}, \
    {"D.Poll", 0x26, 2}, {"D.Time", 0x28, 6}, {"D.Tick", 0x2E, 1}, \
    {"D.Slice", 0x2F, 1}, {"D.TSlice", 0x30, 1}, {"D.Boot", 0x31, 1}, \
    {"D.MotOn", 0x32, 1}, {"D.ErrCod", 0x33, 1},

#define LEVEL2_TABLE_NAMES \
    {"D.BlkMap", 0x40, 4}, {"D.ModDir", 0x44, 4}, {"D.PrcDBT", 0x48, 2}, \
    {"D.SysPrc", 0x4A, 2}, {"D.SysDAT", 0x4C, 2}, {"D.SysMem", 0x4E, 2}, \
    {"D.Proc", 0x50, 2}, {"D.AProcQ", 0x52, 2}, {"D.WProcQ", 0x54, 2}, \
    {"D.SProcQ", 0x56, 2}, {"D.ModEnd", 0x58, 2}, {"D.ModDAT", 0x5A, 2}, \
    {"D.CldRes", 0x5C, 2}, {"D.DevTbl", 0x80, 2}, {"D.PolTbl", 0x82, 2}, \
    {"D.PthDBT", 0x88, 2}, {"D.DMAReq", 0x8A, 1},

#define LEVEL2_VECTOR_NAMES \
    {"D.SysSvc", 0xC0, 2}, {"D.SysDis", 0xC2, 2}, {"D.SysIRQ", 0xC4, 2}, \
    {"D.UsrSvc", 0xC6, 2}, {"D.UsrDis", 0xC8, 2}, {"D.UsrIRQ", 0xCA, 2}, \
    {"D.SysStk", 0xCC, 2}, {"D.SvcIRQ", 0xCE, 2}, {"D.SysTsk", 0xD0, 1}, \
    {"D.Clock", 0xE0, 2}, {"D.XSWI3", 0xE2, 2}, {"D.XSWI2", 0xE4, 2}, \
    {"D.XFIRQ", 0xE6, 2}, {"D.XIRQ", 0xE8, 2}, {"D.XSWI", 0xEA, 2}, \
    {"D.XNMI", 0xEC, 2}, {"D.ErrRst", 0xEE, 2}, {"D.SWI3", 0xF2, 2}, \
    {"D.SWI2", 0xF4, 2}, {"D.FIRQ", 0xF6, 2}, {"D.IRQ", 0xF8, 2}, \
    {"D.SWI", 0xFA, 2}, {"D.NMI", 0xFC, 2},

static const struct os9_global coco3_names[] = {
    LEVEL2_CLOCK_NAMES
    {"D.TkCnt", 0x35, 1}, {"D.BtPtr", 0x36, 2}, {"D.BtSz", 0x38, 2},
    LEVEL2_TABLE_NAMES
    {"D.HINIT", 0x90, 1}, {"D.TINIT", 0x91, 1}, {"D.IRQER", 0x92, 1},
    {"D.FRQER", 0x93, 1}, {"D.VIDMD", 0x98, 1}, {"D.VIDRS", 0x99, 1},
    {"D.BORDR", 0x9A, 1}, {"D.Speed", 0xA0, 1}, {"D.TskIPt", 0xA1, 2},
    {"D.MemSz", 0xA3, 1}, {"D.SSTskN", 0xA4, 1}, {"D.CCMem", 0xA5, 2},
    {"D.CCStk", 0xA7, 2}, {"D.Flip0", 0xA9, 2}, {"D.Flip1", 0xAB, 2},
    {"D.VIRQ", 0xAD, 2}, {"D.IRQS", 0xAF, 1}, {"D.CLTb", 0xB0, 2},
    {"D.AltIRQ", 0xB2, 2},
    LEVEL2_VECTOR_NAMES
};

static const struct os9_global dragon128_names[] = {
    LEVEL2_CLOCK_NAMES
    {"D.DMPort", 0x35, 2}, {"D.DMMem", 0x37, 2}, {"D.DMDir", 0x39, 1},
    {"D.TimTbl", 0x3A, 2}, {"D.GRReg", 0x3C, 1}, {"D.LtPen", 0x3D, 1},
    {"D.Baud", 0x3E, 1},
    LEVEL2_TABLE_NAMES
    LEVEL2_VECTOR_NAMES
};
/* clang-format on */

static const struct os9_global_offsets level1_globals = {
    .proc = 0x4B,
    .prc_dbt = 0x49,
    .queues = {0x4D, 0x4F, 0x51},
    .mod_dir = 0x26,
    .mod_end = 0x28,
    .fmbm = 0x20,
    .mlim = 0x24,
    .dev_tbl = 0x60,
    .pol_tbl = 0x62,
    .pth_dbt = 0x64,
    .init = 0x2A,
    .time = 0x53,
};

static const struct os9_global_offsets level2_globals = {
    .proc = 0x50,
    .sys_prc = 0x4A,
    .prc_dbt = 0x48,
    .queues = {0x52, 0x54, 0x56},
    .mod_dir = 0x44,
    .mod_end = 0x58,
    .blk_map = 0x40,
    .sys_dat = 0x4C,
    .sys_mem = 0x4E,
    .sys_stk = 0xCC,
    .sys_irq = 0xC4,
    .xirq = 0xE8,
    .dev_tbl = 0x80,
    .pol_tbl = 0x82,
    .pth_dbt = 0x88,
    .init = 0x24,
    .time = 0x28,
};

static const struct os9_process_offsets level1_process = {
    .size = 0x40,
    .addr = 0x07,
    .pag_cnt = 0x08,
    .user = 0x09,
    .prior = 0x0B,
    .age = 0x0C,
    .state = 0x0D,
    .queue = 0x0E,
    .ioqp = 0x10,
    .ioqn = 0x11,
    .pmodul = 0x12,
    .swi = 0x14,
    .signal = 0x36,
    .sig_vec = 0x37,
    .sig_dat = 0x39,
    .path = 0x26,
};

static const struct os9_process_offsets level2_process = {
    .size = 0x200,
    .task = 0x06,
    .pag_cnt = 0x07,
    .user = 0x08,
    .prior = 0x0A,
    .age = 0x0B,
    .state = 0x0C,
    .queue = 0x0D,
    .ioqp = 0x0F,
    .ioqn = 0x10,
    .pmodul = 0x11,
    .swi = 0x13,
    .signal = 0x19,
    .sig_vec = 0x1A,
    .sig_dat = 0x1C,
    .path = 0x30,
    .dat_img = 0x40,
};

static const struct os9_mapping flat_mapping = {
    .block_shift = 16,
    .slots = 1,
    .shared_from = 0xFF00,
};

static const struct os9_mapping gime_mapping = {
    .block_shift = 13,
    .slots = 8,
    .unused_slot = 0x333E,
    .shared_from = 0xFE00,
    .kernel_from = 0xFE00,
    .switch_code = 0xFE00,
};

static const struct os9_mapping dragon128_mapping = {
    .block_shift = 12,
    .slots = 16,
    .unused_slot = 0x00C0,
    .shared_from = 0xF000,
    .kernel_from = 0xF000,
    .switch_code = 0xFF00,
    .first_task = 0x80,
    .graphics_blocks = 0x20,
};

static const struct os9_graphics_globals coco3_graphics = {
    .cc_stk = 0xA7, .tsk_ipt = 0xA1, .grf_stk = 0x1007};

/* D.FMBM and both words of D.ModDir. */
static const struct os9_mark level1_marks[] = {
    {0x20, 2, 0x0200}, {0x26, 2, 0x0300}, {0x28, 2, 0x0400}, {0}};

/* D.ModDir, D.PrcDBT, D.SysPrc and D.SysDAT; then D.SysTsk, which tells the machines apart. */
static const struct os9_mark coco3_marks[] = {{0x44, 2, 0x0A00}, {0x48, 2, 0x0500},
                                              {0x4A, 2, 0x0600}, {0x4C, 2, 0x0640},
                                              {0xD0, 1, 0x00},   {0}};
static const struct os9_mark dragon128_marks[] = {{0x44, 2, 0x0A00}, {0x48, 2, 0x0500},
                                                  {0x4A, 2, 0x0600}, {0x4C, 2, 0x0640},
                                                  {0xD0, 1, 0x80},   {0}};

#define LEVEL1                                                                                     \
    .level = 1, .marks = level1_marks, .d = &level1_globals, .p = &level1_process,                 \
    .mapping = &flat_mapping, .directory_entry_size = 4, .globals = level1_names,                  \
    .global_count = COUNT_OF(level1_names)

#define LEVEL2 .level = 2, .d = &level2_globals, .p = &level2_process, .directory_entry_size = 8

#define COCO3                                                                                      \
    .marks = coco3_marks, .mapping = &gime_mapping, .globals = coco3_names,                        \
    .global_count = COUNT_OF(coco3_names), .graphics = &coco3_graphics, .crash = 0x6B

const struct os9_layout os9_layouts[] = {
    {.key = "nitros9-l2",
     .name = "NitrOS-9 Level 2",
     .kernel_module = "Krn",
     .is_nitros9 = true,
     LEVEL2,
     COCO3,
     .stack_limit = 0xC9,
     .device_entry_size = 13,
     .polling_entry_size = 11},
    {.key = "tandy-l2",
     .name = "Tandy OS-9 Level II",
     .kernel_module = "OS9p1",
     LEVEL2,
     COCO3,
     .stack_limit = 0xAD,
     .device_entry_size = 9,
     .polling_entry_size = 9},
    {.key = "dragon128-l2",
     .name = "Dragon 128 OS-9 Level II",
     .kernel_module = "OS9p1",
     .dialect = OS9_DIALECT_DRAGON128,
     LEVEL2,
     .marks = dragon128_marks,
     .mapping = &dragon128_mapping,
     .stack_limit = 0xC0,
     .error_path = 0xA0,
     .globals = dragon128_names,
     .global_count = COUNT_OF(dragon128_names),
     .device_entry_size = 9,
     .polling_entry_size = 9},
    {.key = "nitros9-l1",
     .name = "NitrOS-9 Level 1",
     .kernel_module = "Krn",
     .is_nitros9 = true,
     LEVEL1,
     .device_entry_size = 9,
     .polling_entry_size = 9},
    {.key = "microware-l1",
     .name = "Microware OS-9 Level I",
     .kernel_module = "OS9",
     LEVEL1,
     .device_entry_size = 9,
     .polling_entry_size = 9},
    {0},
};
