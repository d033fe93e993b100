#include "decoders/analysis/preview.h"

enum {
    MAX_KEPT_NOTES = 256,
};

typedef enum {
    ENTRY_EVENT,
    ENTRY_NOTE,
    ENTRY_FLUSH,
} EntryKind;

typedef struct {
    EntryKind kind;
    uint8_t byte;
    union {
        OrbWireEvent event;
        OrbTrafficNote note;
    };
} Entry;

struct OrbPreview {
    GArray *entries;
    GStringChunk *messages;
};

OrbPreview *orb_preview_new(void)
{
    OrbPreview *preview = g_new(OrbPreview, 1);
    preview->entries = g_array_new(FALSE, FALSE, sizeof(Entry));
    preview->messages = g_string_chunk_new(1024);
    return preview;
}

void orb_preview_free(OrbPreview *preview)
{
    if (preview) {
        g_array_unref(preview->entries);
        g_string_chunk_free(preview->messages);
        g_free(preview);
    }
}

void orb_preview_add_event(OrbPreview *preview, const OrbWireEvent *event)
{
    const Entry entry = {ENTRY_EVENT, event->length ? event->data[0] : 0, .event = *event};
    g_array_append_vals(preview->entries, &entry, 1);
}

void orb_preview_add_note(OrbPreview *preview, const OrbTrafficNote *note)
{
    Entry entry = {ENTRY_NOTE, .note = *note};
    entry.note.message = g_string_chunk_insert_const(preview->messages, note->message);
    g_array_append_vals(preview->entries, &entry, 1);
}

void orb_preview_add_flush(OrbPreview *preview)
{
    const GArray *entries = preview->entries;
    if (entries->len && g_array_index(entries, Entry, entries->len - 1).kind != ENTRY_FLUSH) {
        g_array_append_vals(preview->entries, &(Entry){.kind = ENTRY_FLUSH}, 1);
    }
}

size_t orb_preview_length(const OrbPreview *preview)
{
    return preview->entries->len;
}

void orb_preview_keep_notes(OrbPreview *preview)
{
    guint kept = 0;
    for (guint i = 0; i < preview->entries->len && kept < MAX_KEPT_NOTES; i++) {
        const Entry entry = g_array_index(preview->entries, Entry, i);
        if (entry.kind == ENTRY_NOTE) {
            g_array_index(preview->entries, Entry, kept++) = entry;
        }
    }
    g_array_set_size(preview->entries, kept);
}

void orb_preview_replay(const OrbPreview *preview, size_t first, size_t end, OrbPass *pass)
{
    for (size_t i = first; i < end && !pass->outbox.error; i++) {
        const Entry *entry = &g_array_index(preview->entries, Entry, i);
        if (entry->kind == ENTRY_EVENT) {
            OrbWireEvent event = entry->event;
            event.data = &entry->byte;
            orb_pass_event(pass, &event);
        } else if (entry->kind == ENTRY_NOTE) {
            orb_pass_note(pass, &entry->note);
        } else {
            orb_pass_flush(pass);
        }
    }
}
