/* `draig dap`: the Debug Adapter Protocol on standard input and output (docs/ide.md). */
#pragma once

/* argv[0] is "dap". Returns the exit status. */
int dap_main(int argc, char **argv);
