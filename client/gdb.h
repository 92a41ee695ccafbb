/* `draig gdb`: becomes gdb-multiarch, with the extension loaded and the daemon attached. */
#pragma once

/* argv[0] is "gdb". Returns an exit status, and only if gdb could not be started. */
int gdb_main(int argc, char **argv);
