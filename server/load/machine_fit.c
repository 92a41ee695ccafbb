#include "server/load/machine_fit.h"

#include <string.h>

#include "core/debug/session.h"
#include "core/machines/board.h"
#include "core/machines/catalog.h"
#include "core/media/disk/boot_track.h"
#include "server/daemon.h"

/* Tokens settle the family. The commands of a text only hint at it, unless they are a CoCo 3's. */
static struct family_evidence weigh_basic(const struct basic_file *basic)
{
    struct family_evidence evidence = {0};
    if (basic->dialect != BASIC_ANY_DIALECT) {
        bool is_sure = basic->is_tokenised || basic->dialect == BASIC_COCO3;
        evidence.weights[basic->dialect == BASIC_DRAGON ? FAMILY_DRAGON : FAMILY_COCO] =
            is_sure ? FAMILY_DECISIVE : FAMILY_CLEAR - 1;
    }
    struct buffer data = {0};
    basic_file_list_data(basic, &data);
    family_weigh_code(&evidence, (const uint8_t *)buffer_text(&data), data.size);
    buffer_free(&data);
    return evidence;
}

struct family_evidence machine_fit_weigh_program(const struct program_file *file)
{
    if (file->is_basic) {
        return weigh_basic(&file->basic);
    }
    const struct program *program = &file->program;
    struct family_evidence evidence = {0};
    evidence.weights[FAMILY_DRAGON] = program->format == PROGRAM_DRAGONDOS ? FAMILY_DECISIVE : 0;
    for (size_t i = 0; i < program->segments.count; i++) {
        const struct buffer *bytes = &program->segments.items[i].bytes;
        family_weigh_code(&evidence, bytes->bytes, bytes->size);
    }
    return evidence;
}

/* The Dragon 128 and the bare machine belong to neither family. */
static enum family family_of_machine(const struct machine_type *type)
{
    return type == &dragon32_type || type == &dragon64_type ? FAMILY_DRAGON
           : type == &coco2_type || type == &coco3_type     ? FAMILY_COCO
                                                            : FAMILY_UNKNOWN;
}

static void warn(struct daemon *daemon, const char *path, const char *wanted)
{
    daemon_warn(daemon, "%s seems to be for a %s, but this is a %s; start Draig with --machine %s",
                path, wanted, daemon_session(daemon)->machine->type->name, wanted);
}

/* `wanted` stands for its whole family, and may be NULL. */
static void check_relation(struct daemon *daemon, const char *path, const char *wanted)
{
    const struct machine_type *present = daemon_session(daemon)->machine->type;
    if (wanted && present != &bare_type &&
        family_of_machine(catalog_find(wanted, NULL)) != family_of_machine(present)) {
        warn(daemon, path, wanted);
    }
}

void machine_fit_check_family(struct daemon *daemon, const char *path,
                              struct family_evidence evidence)
{
    family_weigh_name(&evidence, path);
    if (family_of(&evidence) == FAMILY_MC10) {
        daemon_warn(daemon, MACHINE_FIT_MC10_WARNING, path);
    } else if (family_is_clear(&evidence)) {
        check_relation(daemon, path, catalog_suggest_for_family(family_of(&evidence)));
    }
}

void machine_fit_check_disk(struct daemon *daemon, const char *path, const struct disk *disk)
{
    const struct machine *machine = daemon_session(daemon)->machine;
    const struct board *board = board_of(machine);
    struct boot_track boot;
    if (!boot_track_read(disk, &boot)) {
        check_relation(daemon, path, catalog_suggest_for_disk(disk));
    } else if (board ? !board_boots(board, boot.machine)
                     : strcmp(boot.machine, machine->type->name) != 0) {
        warn(daemon, path, boot.machine);
    }
}
