/*
 * Sources that are edited while the program runs. The daemon numbers lines as they were when it
 * loaded the symbols, and the editor numbers them as they are. This module translates between them.
 * Paths are the daemon's.
 */
#pragma once

#include "client/dap/adapter.h"

/*
 * Returns the path of the editor's file that one of the daemon's sources stands for. The daemon has
 * only a name for a file that no longer matches its listing. Otherwise this returns `name`.
 */
const char *edits_path_of(struct adapter *adapter, const char *name);

/* These return 0 for a line that the other version lacks. Lines count from 1. */
long long edits_line_in_program(struct adapter *adapter, const char *path, long long line);
long long edits_line_in_editor(struct adapter *adapter, const char *path, long long line);

/* Whether the editor's text differs from the one that the program was built from. */
bool edits_exist(struct adapter *adapter, const char *path);

/* Returns a number that changes whenever the daemon gets another version of the file. */
long edits_build_number(struct adapter *adapter, const char *path);

/* Takes the editor's unsaved text in place of the file's, or with NULL goes back to the file. */
void edits_set_unsaved(struct adapter *adapter, const char *path, const char *text);

/* These make the next translation read the files again, or the daemon's copies of them too. */
void edits_expire_files(struct adapter *adapter);
void edits_expire_all(struct adapter *adapter);

void edits_free(struct adapter *adapter);
