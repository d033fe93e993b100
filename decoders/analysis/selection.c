#include "decoders/analysis/selection.h"

#include "decoders/support/error.h"
#include "decoders/support/hex.h"

#include <string.h>

static bool add_opcode(OrbSelection *selection, const char *word)
{
    uint8_t bytes[2] = {ORB_PREFIX};
    const char *digits = g_ascii_strncasecmp(word, "0x", 2) == 0 ? word + 2 : word;
    if (!orb_hex_parse_exact(digits, &bytes[1], 1) &&
        !(orb_hex_parse_exact(digits, bytes, 2) && bytes[0] == ORB_PREFIX)) {
        return false;
    }
    selection->opcodes[bytes[1]] = true;
    return true;
}

static bool add_named(OrbSelection *selection, const char *word)
{
    g_autofree char *spaced = g_strdelimit(g_strdup(word), "-_", ' ');
    bool found = false;
    for (const OrbModel *const *model = orb_models(); *word && *model; model++) {
        for (size_t i = 0; i < (*model)->command_count; i++) {
            const OrbCommand *command = &(*model)->commands[i];
            if (strcasestr(command->name, word) || strcasestr(command->name, spaced)) {
                selection->opcodes[command->opcode] = true;
                found = true;
            }
        }
    }
    return found;
}

bool orb_selection_add(OrbSelection *selection, const char *word, GError **error)
{
    selection->narrowed = true;
    for (OrbRecordKind kind = 0; kind < ORB_RECORD_KIND_COUNT; kind++) {
        if (orb_record_is_traffic(kind) &&
            g_ascii_strcasecmp(word, orb_record_kind_name(kind)) == 0) {
            selection->kinds[kind] = true;
            return true;
        }
    }
    return add_opcode(selection, word) || add_named(selection, word) ||
           orb_fail(error, ORB_ERROR_INPUT,
                    "'%s' names no command; give an opcode such as 47, part of a name from "
                    "'orbcheck list commands', or text, reply or key",
                    word);
}

static bool is_selected(const OrbSelection *selection, const OrbRecord *record)
{
    if (!selection->narrowed || selection->kinds[record->kind]) {
        return true;
    }
    if (record->kind == ORB_RECORD_COMMAND && record->length > 1) {
        return selection->opcodes[record->bytes[1]];
    }
    return record->command && selection->opcodes[record->command->opcode];
}

static bool take(void *context, const OrbRecord *record, GError **error)
{
    OrbSelection *selection = context;
    const OrbRecordSink *next = &selection->next;
    if (!orb_record_is_traffic(record->kind)) {
        return next->record(next->context, record, error);
    }
    if (!selection->hide_traffic && is_selected(selection, record) &&
        !next->record(next->context, record, error)) {
        return false;
    }
    /* A reply may have waited its turn, and then holds a display that is out of step. */
    if (!selection->screens || !record->display || record->from != ORB_FROM_HOST ||
        record->display->screen.changes == selection->changes_shown) {
        return true;
    }
    selection->changes_shown = record->display->screen.changes;
    const OrbRecord screen = {
        .kind = ORB_RECORD_SCREEN, .place = record->place, .display = record->display};
    return next->record(next->context, &screen, error);
}

OrbRecordSink orb_selection_sink(OrbSelection *selection)
{
    return (OrbRecordSink){selection, take};
}
