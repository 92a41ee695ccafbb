/* The cartridge slot and the Multi-Pak. */
#include "core/debug/session.h"
#include "core/machines/board.h"
#include "server/load/cartridges.h"
#include "server/rpc/method.h"

static void describe_socket(const struct slot *slot, unsigned socket, cJSON *into)
{
    const struct program_pak *pak = &slot->paks[socket];
    bool has_controller = socket == slot->controller_socket;
    json_add_integer(into, "slot", socket + 1);
    if (program_pak_is_present(pak)) {
        cJSON_AddStringToObject(into, "name", pak->name);
        cJSON_AddStringToObject(into, "type", program_pak_kind_names[program_pak_kind(pak)]);
        cJSON_AddBoolToObject(into, "guessed", pak->is_guessed);
        json_add_integer(into, "size", pak->size);
        json_add_integer(into, "physical", slot_pak_address(slot, socket));
    } else if (has_controller && slot->dos_is_fitted) {
        json_add_integer(into, "physical", slot->rom_base + SLOT_DOS_ROM);
    }
    if (pak->is_banked) {
        json_add_integer(into, "bank", program_pak_locate(pak, 0) / PROGRAM_PAK_BANK_SIZE);
    }
    cJSON_AddBoolToObject(into, "disk_controller", has_controller);
    cJSON_AddBoolToObject(into, "rom_selected", socket == slot->multipak.rom_slot);
    cJSON_AddBoolToObject(into, "io_selected", socket == slot->multipak.io_slot);
}

static bool describe_slot(struct call *call, struct error *error)
{
    const struct machine *machine = call->session->machine;
    const struct board *board = board_of(machine);
    if (!board) {
        return machine_refuse(machine, &(struct machine_input){.kind = INPUT_MULTIPAK}, error);
    }
    const struct slot *slot = &board->slot;
    cJSON_AddBoolToObject(call->result, "multipak", slot->has_multipak);
    if (slot->has_multipak) {
        json_add_integer(call->result, "switch", slot->multipak.switch_slot + 1);
    }
    cJSON *slots = cJSON_AddArrayToObject(call->result, "slots");
    for (unsigned socket = 0; socket < (slot->has_multipak ? SLOT_SOCKETS : 1); socket++) {
        describe_socket(slot, socket, json_append_object(slots));
    }
    return true;
}

static unsigned slot_number(const struct call *call)
{
    return (unsigned)call_integer(call, "slot", 0);
}

static bool insert_cartridge(struct call *call, struct error *error)
{
    return cartridge_open(
        call->daemon, daemon_files(call->daemon), call_string(call, "path", ""), slot_number(call),
        call_choice(call, "type", program_pak_kind_names, PROGRAM_PAK_GUESS), error);
}

static bool eject_cartridge(struct call *call, struct error *error)
{
    struct machine_input input = {INPUT_EJECT_CARTRIDGE, .unit = slot_number(call)};
    return session_apply(call->session, &input, error);
}

/* With no slot, this removes the Multi-Pak. */
static bool set_multipak(struct call *call, struct error *error)
{
    struct machine_input input = {INPUT_MULTIPAK, .unit = slot_number(call)};
    return session_apply(call->session, &input, error);
}

/* clang-format off */
#define SLOT_FIELD(summary, needed)                                                                  \
    {"slot", FIELD_INTEGER, summary, .minimum = 1, .maximum = SLOT_SOCKETS, .required = (needed)}
/* clang-format on */

static const struct field socket_fields[] = {
    {"slot", FIELD_INTEGER, "from 1"},
    {"name", FIELD_STRING, "the file of the cartridge, if there is one"},
    {"type", FIELD_STRING, "rom, banked or games-master"},
    {"guessed", FIELD_BOOLEAN,
     "whether the type follows from its size and what it has done so far"},
    {"size", FIELD_INTEGER, "in bytes"},
    {"physical", FIELD_INTEGER, "where its whole ROM is in the physical space"},
    {"bank", FIELD_INTEGER, "the 16 KB that a banked cartridge shows"},
    {"disk_controller", FIELD_BOOLEAN, "whether the disk controller is in this slot"},
    {"rom_selected", FIELD_BOOLEAN, "whether the computer sees this slot's ROM and CART line"},
    {"io_selected", FIELD_BOOLEAN, "whether this slot answers at $FF40-$FF5F"},
    {0},
};

const struct method cartridge_methods[] = {
    {.name = "cartridge.status",
     .summary = "Describe what is in the cartridge slot, or in each slot of the Multi-Pak.",
     .result = FIELDS({"multipak", FIELD_BOOLEAN, "whether there is a Multi-Pak"},
                      {"switch", FIELD_INTEGER, "the slot that a reset selects, if there is"},
                      {"slots", FIELD_ARRAY, "one, or four with a Multi-Pak", .item = FIELD_OBJECT,
                       .fields = socket_fields}),
     .example_result =
         "{\"multipak\": false, \"slots\": [{\"slot\": 1, \"name\": \"game.ccc\", \"type\": "
         "\"rom\", \"guessed\": true, \"size\": 8192, \"physical\": 557056, \"disk_controller\": "
         "false, \"rom_selected\": true, \"io_selected\": true}]}",
     .handler = describe_slot},
    {.name = "cartridge.insert",
     .summary = "Plug a cartridge in, and start the machine from cold.",
     .params =
         FIELDS({"path", FIELD_STRING, "a ROM image of up to 256 KB", .required = true},
                SLOT_FIELD("a slot of the Multi-Pak, which is added and switched to it", false),
                {"type", FIELD_STRING, "its hardware (auto)", .choices = program_pak_kind_names}),
     .example = "{\"path\": \"game.ccc\"}",
     .changes = true,
     .handler = insert_cartridge},
    {.name = "cartridge.eject",
     .summary = "Pull a cartridge out, and start the machine from cold.",
     .params =
         FIELDS(SLOT_FIELD("a slot of the Multi-Pak (the one that its switch selects)", false)),
     .changes = true,
     .handler = eject_cartridge},
    {.name = "multipak.switch",
     .summary = "Set the switch of the Multi-Pak, adding one if need be, and start the machine "
                "from cold. The disk controller is in slot 4.",
     .params = FIELDS(SLOT_FIELD("the slot to start from", true)),
     .example = "{\"slot\": 4}",
     .changes = true,
     .handler = set_multipak},
    {.name = "multipak.remove",
     .summary = "Take the Multi-Pak away, and start the machine from cold. It stays if a "
                "cartridge and a floppy both need the slot.",
     .changes = true,
     .handler = set_multipak},
    {0},
};
