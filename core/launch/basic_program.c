#include "core/launch/basic_program.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/basic/tokenise.h"
#include "core/basic/workspace.h"
#include "core/debug/basic/view.h"
#include "core/debug/space.h"
#include "core/launch/install.h"
#include "core/launch/os9_shell.h"
#include "core/machines/board.h"

enum { STACK_ROOM = 128 }; /* below FRETOP, for the prompt's own calls */

static bool type_line(struct session *session, const char *line, struct error *error)
{
    return shell_type(session, (const uint8_t *)line, strlen(line), error);
}

static bool check_dialect(const struct machine *machine, const struct basic_file *file,
                          struct error *error)
{
    const struct board *board = board_of(machine);
    if (!board || !board->has_basic) {
        return error_set(error, "a BASIC program needs a Dragon or a CoCo with its BASIC ROM; name "
                                "the ROM's folder with --rom-dir");
    }
    return basic_file_check_family(file, board->model->is_dragon, error);
}

static void check_keywords(const struct basic *basic, const struct basic_file *file,
                           struct error *warning)
{
    enum { FIRST_DOS_TOKEN = 0xCE, FIRST_COCO3_TOKEN = 0xE2 };
    if (file->uses_dos && !basic->commands[FIRST_DOS_TOKEN - BASIC_FIRST_TOKEN]) {
        error_format(warning, "the program seems to use disk commands, which BASIC has only if a "
                              "floppy is in a drive at the start; name an image or a folder too");
    } else if (file->dialect == BASIC_COCO3 &&
               !basic->commands[FIRST_COCO3_TOKEN - BASIC_FIRST_TOKEN]) {
        error_format(warning, "the program seems to use commands that only a CoCo 3 has");
    }
}

/* Lays the program out for this BASIC. Returns how many bytes are free for it. */
static size_t lay_out(const struct basic *basic, const struct basic_file *file,
                      struct buffer *program)
{
    int start = basic_word(basic, BASIC_TXTTAB);
    basic_lay_out(basic, file, start, program);
    return MAX_OF(basic_word(basic, BASIC_FRETOP) - STACK_ROOM - start, 0);
}

static bool store(struct session *session, uint16_t start, const struct buffer *program,
                  struct error *error)
{
    uint16_t end = start + program->size;
    const uint16_t pointers[][2] = {{BASIC_VARTAB, end},
                                    {BASIC_ARYTAB, end},
                                    {BASIC_ARYEND, end},
                                    {BASIC_OLDPTR, 0},
                                    {BASIC_DATPTR, start - 1}};
    const struct space space = {0};
    bool is_stored = space_write(session, &space, start, program->bytes, program->size, error);
    for (size_t i = 0; is_stored && i < COUNT_OF(pointers); i++) {
        uint8_t bytes[2];
        put_be16(bytes, pointers[i][1]);
        is_stored = space_write(session, &space, pointers[i][0], bytes, sizeof bytes, error);
    }
    return is_stored;
}

static bool install(struct session *session, const struct basic *basic,
                    const struct basic_file *file, struct basic_placement *placement,
                    struct error *error)
{
    struct buffer program = {0};
    size_t room = lay_out(basic, file, &program);
    *placement = (struct basic_placement){basic_word(basic, BASIC_TXTTAB), program.size};
    check_keywords(basic, file, &placement->warning);

    const struct machine_input warm_reset = {INPUT_RESET};
    uint16_t line;
    bool has_program = basic_word(basic, placement->address) != 0;
    bool may_be_running = has_program && basic_current_line(basic, &line);
    bool is_installed = (program.size <= room ||
                         error_set(error, "the program takes %zu bytes, and BASIC has %zu free",
                                   program.size, room)) &&
                        (!may_be_running || session_apply(session, &warm_reset, error)) &&
                        store(session, placement->address, &program, error);
    buffer_free(&program);
    return is_installed;
}

bool basic_program_install(struct session *session, const struct basic_file *file, bool start,
                           struct basic_placement *placement, struct error *error)
{
    struct basic_view *view =
        check_dialect(session->machine, file, error) ? basic_view_take(session, error) : NULL;
    bool is_installed = view && install(session, &view->basic, file, placement, error);
    free(view);
    return is_installed && (!start || type_line(session, "RUN\n", error));
}

static bool needs_more_room(const struct session *session, const struct basic_file *file)
{
    struct basic_view *view = basic_view_take(session, NULL);
    struct buffer program = {0};
    size_t room = view ? lay_out(&view->basic, file, &program) : 0;
    bool is_too_large = program.size > room;
    buffer_free(&program);
    free(view);
    return is_too_large;
}

bool basic_program_prepare(struct session *session, const struct basic_file *file,
                           struct error *error)
{
    if (!check_dialect(session->machine, file, error) || !install_wait_for_basic(session, error)) {
        return false;
    }
    /* The word is split so that the echo of the command does not match it. */
    return !needs_more_room(session, file) ||
           (type_line(session, "PCLEAR 1:PRINT\"DO\";\"NE\"\n", error) &&
            install_wait_for_text(session, "DONE", error));
}
