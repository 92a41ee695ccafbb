/* Where each kernel keeps things. Field names follow the kernels' own definition files. */
#pragma once

#include "core/cpu/os9_calls.h"
#include "core/os9/names.h"

/* Addresses in the system's direct page. 0 means that the kernel has no such thing. */
struct os9_global_offsets {
    uint8_t proc, sys_prc, prc_dbt;
    uint8_t queues[3]; /* D.AProcQ, D.WProcQ, D.SProcQ */
    uint8_t mod_dir, mod_end;
    uint8_t fmbm, mlim;
    uint8_t blk_map, sys_dat, sys_mem, sys_stk, sys_irq, xirq;
    uint8_t dev_tbl, pol_tbl, pth_dbt;
    uint8_t init, time;
};

/* Offsets in a process descriptor, beyond those that every kernel shares. 0 means none. */
struct os9_process_offsets {
    uint16_t size;
    uint8_t task, addr, pag_cnt, user, prior, age, state, queue, ioqp, ioqn, pmodul, swi;
    uint8_t signal, sig_vec, sig_dat, path, dat_img;
};

enum { P_ID, P_PARENT_ID, P_SID, P_CID, P_SP };

/* A value in the direct page that start-up code always sets. Lists end at size 0. */
struct os9_mark {
    uint8_t address;
    uint8_t size;
    uint16_t value;
};

/* How a family of machines maps memory. Level 1 is one block of 64 KB. */
struct os9_mapping {
    uint8_t block_shift;
    uint8_t slots;
    uint16_t unused_slot;     /* the marker in a DAT image */
    uint16_t shared_from;     /* from here up, every map is the same */
    uint16_t kernel_from;     /* and from here up, no process has code of its own */
    uint16_t switch_code;     /* where the code that changes maps and moves frames begins */
    uint8_t first_task;       /* P$Task of hardware task 0, if P$Task is a value for the hardware */
    uint16_t graphics_blocks; /* how many of the lowest blocks F$GMap gives out */
};

/* The system addresses of D.CCStk, D.TskIPt and G.GrfStk. */
struct os9_graphics_globals {
    uint16_t cc_stk, tsk_ipt, grf_stk;
};

struct os9_layout {
    const char *key; /* such as "nitros9-l2" */
    const char *name;
    const char *kernel_module;
    uint8_t level;
    bool is_nitros9;          /* its Init module says so, and says whether it is a 6309 build */
    enum os9_dialect dialect; /* what a few call codes mean */
    const struct os9_mark *marks;
    const struct os9_global_offsets *d;
    const struct os9_process_offsets *p;
    const struct os9_mapping *mapping;
    const struct os9_graphics_globals *graphics; /* NULL if the kernel has no GrfDrv */
    uint8_t crash;       /* D.Crash, where a kernel that cannot go on jumps; or 0 */
    uint8_t stack_limit; /* Level 2: where a descriptor's fields end, and its stack must stop */
    uint8_t error_path;  /* P$ErrNam, or 0 */
    uint8_t directory_entry_size, device_entry_size, polling_entry_size;
    const struct os9_global *globals;
    size_t global_count;
};

/* In the order in which to try them. Ends with a NULL key. */
extern const struct os9_layout os9_layouts[];
