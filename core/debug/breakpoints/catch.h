/*
 * Catchpoints: breakpoints on events. The list in breakpoints.h keeps them, and each has a catcher
 * here that watches for its event and calls breakpoints_trigger().
 *
 *   event         argument            stops
 *   syscall       calls, by name      as a process enters the kernel
 *   return        calls               back in the caller
 *   error         calls or errors     back in the caller, after a call that failed
 *   fork          module              back in the parent
 *   start         module              at the first instruction of a forked or chained process
 *   exit          module              as a process calls F$Exit, or is killed
 *   signal        signals             as one is sent; S$Wake only if named
 *   load, unload  module              once the module directory has changed
 *   switch        module or pid       as that process gets the CPU
 *   illegal                           after an undocumented opcode, or a 6309 trap
 *   unmapped                          before a process runs memory that is not its own
 *   stack                             once a process's S has left its data area
 *   module-write  module              after a write into a module; data modules only if named
 *   kernel                            at a panic, a failed boot, or damage to the kernel's state
 *   crash                             at any of the last five
 *   irq, firq, nmi  sources           at the first instruction of the handler
 *   swi, swi2, swi3, trap             likewise; `trap` is the 6309's
 *   reset                             at the first instruction after a running machine is reset
 *   field                             as field sync begins
 *   scanline      lines               as one starts, counting from field sync
 *
 * An argument is a list, with commas or spaces between. Without one, any such event is caught.
 */
#pragma once

#include "core/debug/breakpoints/breakpoints.h"

/* The events, in the order above. Ends with NULL. */
extern const char *const catch_events[];

/*
 * Starts watching for catchpoint->event, or refuses a bad event or argument. The catchpoint must
 * stay where it is until the catcher is destroyed. One that is disabled is not triggered.
 */
struct catcher *catcher_create(struct session *session, const struct breakpoint *catchpoint,
                               struct error *error);
void catcher_destroy(struct catcher *catcher); /* NULL is ignored */
