#include "decoders/analysis/ledger.h"

#include <string.h>

enum {
    KEY_COUNT = UINT8_MAX + 1,
    /* Noise forms hundreds of different commands, and a list of them all would bury the cause. */
    FEW_KINDS = 12,
    MANY_KINDS = 64,
};

typedef struct {
    OrbDiagnostic diagnostic;
    uint8_t key;
    bool withdrawn;
} Entry;

struct OrbLedger {
    Entry *by_key[ORB_CODE_COUNT][KEY_COUNT];
    Entry *remainder[ORB_CODE_COUNT]; /* for the kinds past the limit */
    unsigned kinds[ORB_CODE_COUNT];
    GPtrArray *entries;
    GPtrArray *labels;
};

static void free_entry(gpointer data)
{
    Entry *entry = data;
    g_free(entry->diagnostic.message);
    g_free(entry->diagnostic.remedy);
    g_free(entry);
}

OrbLedger *orb_ledger_new(void)
{
    OrbLedger *ledger = g_new0(OrbLedger, 1);
    ledger->entries = g_ptr_array_new_with_free_func(free_entry);
    ledger->labels = g_ptr_array_new_with_free_func(g_free);
    return ledger;
}

void orb_ledger_free(OrbLedger *ledger)
{
    if (!ledger) {
        return;
    }
    g_ptr_array_unref(ledger->entries);
    g_ptr_array_unref(ledger->labels);
    g_free(ledger);
}

static unsigned kind_limit(OrbCode code)
{
    const bool listed_in_full = code == ORB_CODE_NVM_WRITE || code == ORB_CODE_NVM_WEAR ||
                                code == ORB_CODE_MANUAL_FINDING || code == ORB_CODE_CAPTURE_NOTE;
    return listed_in_full ? MANY_KINDS : FEW_KINDS;
}

static Entry *add_entry(OrbLedger *ledger, OrbCode code, uint8_t key, const OrbPlace *place)
{
    Entry *entry = g_new0(Entry, 1);
    entry->key = key;
    entry->diagnostic = (OrbDiagnostic){.code = code,
                                        .severity = orb_code_info(code)->severity,
                                        .count = 1,
                                        .first = *place,
                                        .last = *place};
    g_ptr_array_add(ledger->entries, entry);
    return entry;
}

OrbDiagnostic *orb_ledger_raise(OrbLedger *ledger, OrbCode code, uint8_t key, const OrbPlace *place)
{
    Entry *entry = ledger->by_key[code][key];
    entry = entry ? entry : ledger->remainder[code];
    if (entry) {
        entry->diagnostic.count++;
        entry->diagnostic.last = *place;
        return NULL;
    }
    entry = add_entry(ledger, code, key, place);
    if (ledger->kinds[code]++ < kind_limit(code)) {
        ledger->by_key[code][key] = entry;
        return &entry->diagnostic;
    }
    ledger->remainder[code] = entry;
    orb_diagnostic_say(&entry->diagnostic, "More of these, of other kinds than the %u listed.",
                       kind_limit(code));
    orb_diagnostic_advise(&entry->diagnostic,
                          "So many kinds suggest noise, a wrong rate, or traffic that is not for "
                          "a display. --layer bytes shows it as it came.");
    return NULL;
}

uint8_t orb_ledger_key(OrbLedger *ledger, const char *label)
{
    guint index;
    if (g_ptr_array_find_with_equal_func(ledger->labels, label, g_str_equal, &index)) {
        return (uint8_t)index;
    }
    if (ledger->labels->len == UINT8_MAX) {
        return UINT8_MAX;
    }
    g_ptr_array_add(ledger->labels, g_strdup(label));
    return (uint8_t)(ledger->labels->len - 1);
}

OrbDiagnostic *orb_ledger_find(const OrbLedger *ledger, OrbCode code, uint8_t key)
{
    Entry *entry = ledger->by_key[code][key];
    return entry && !entry->withdrawn ? &entry->diagnostic : NULL;
}

void orb_ledger_withdraw(OrbLedger *ledger, OrbCode code, uint8_t key)
{
    if (ledger->by_key[code][key]) {
        ledger->by_key[code][key]->withdrawn = true;
    }
}

size_t orb_ledger_count(const OrbLedger *ledger)
{
    return ledger->entries->len;
}

const OrbDiagnostic *orb_ledger_get(const OrbLedger *ledger, size_t index, uint8_t *key)
{
    const Entry *entry = ledger->entries->pdata[index];
    if (key) {
        *key = entry->key;
    }
    return entry->withdrawn ? NULL : &entry->diagnostic;
}

void orb_diagnostic_say(OrbDiagnostic *diagnostic, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_free(diagnostic->message);
    diagnostic->message = message;
}

void orb_diagnostic_advise(OrbDiagnostic *diagnostic, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *remedy = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_free(diagnostic->remedy);
    diagnostic->remedy = remedy;
}

void orb_diagnostic_cite(OrbDiagnostic *diagnostic, const OrbModel *model, const char *section)
{
    if (!model || !section || diagnostic->cite_count == ORB_DIAGNOSTIC_MAX_CITES) {
        return;
    }
    for (size_t i = 0; i < diagnostic->cite_count; i++) {
        const OrbCite *cite = &diagnostic->cites[i];
        if (cite->model == model->name && strcmp(cite->section, section) == 0) {
            return;
        }
    }
    diagnostic->cites[diagnostic->cite_count++] = (OrbCite){model->name, section};
}
