#include "decoders/capture/waveform/vcd_channels.h"

#include <string.h>

enum {
    PORT_WIDTH_MAX = 32, /* a wider vector is kept only if a flag names one of its bits */
    BYTES_TO_HOLD_A_NAME = 48,
};

/* What is kept besides the signals that flags name. */
typedef enum {
    KEEP_PORTS,
    KEEP_SCALARS,
    KEEP_NOTHING_ELSE,
} Policy;

static const OrbVcdVariable *variable_at(const OrbVcdHeader *header, guint index)
{
    return &g_array_index(header->variables, OrbVcdVariable, index);
}

static bool is_named(const OrbVcdVariable *variable, const OrbReadOptions *options)
{
    for (const char *const *name = options->channels; name && *name; name++) {
        const char *bracket = variable->signal->width > 1 ? strrchr(*name, '[') : NULL;
        g_autofree char *stem = bracket ? g_strndup(*name, (size_t)(bracket - *name)) : NULL;
        if (orb_signal_name_matches(variable->name, stem ? stem : *name)) {
            return true;
        }
    }
    return false;
}

/* Returns the number of channels. */
static uint64_t mark(const OrbVcdHeader *header, const OrbReadOptions *options, Policy policy)
{
    static const uint32_t widest[] = {
        [KEEP_PORTS] = PORT_WIDTH_MAX, [KEEP_SCALARS] = 1, [KEEP_NOTHING_ELSE] = 0};
    for (guint i = 0; i < header->variables->len; i++) {
        variable_at(header, i)->signal->is_kept = false;
    }
    uint64_t count = 0;
    for (guint i = 0; i < header->variables->len; i++) {
        const OrbVcdVariable *variable = variable_at(header, i);
        OrbVcdSignal *signal = variable->signal;
        if (!signal->is_kept && signal->width > 0 &&
            ((variable->is_wire && signal->width <= widest[policy]) ||
             is_named(variable, options))) {
            signal->is_kept = true;
            count += signal->width;
        }
    }
    return count;
}

/* Maps each name without its scopes to its signal, or to NULL if several have it. */
static GHashTable *index_short_names(const OrbVcdHeader *header)
{
    GHashTable *owners = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < header->variables->len; i++) {
        const OrbVcdVariable *variable = variable_at(header, i);
        char *name = (char *)variable->name + variable->scope_length;
        void *owner;
        if (variable->signal->is_kept) {
            const bool is_shared = g_hash_table_lookup_extended(owners, name, NULL, &owner) &&
                                   owner != variable->signal;
            g_hash_table_insert(owners, name, is_shared ? NULL : variable->signal);
        }
    }
    return owners;
}

static char *name_bit(const OrbVcdVariable *variable, uint32_t bit)
{
    if (variable->signal->width == 1) {
        return g_strdup(variable->name);
    }
    return g_strdup_printf("%s[%" G_GINT64_FORMAT "]", variable->name,
                           variable->low_index + (int64_t)bit * variable->index_step);
}

/* A channel goes by its first name, without scopes if that is clear. Whole names are aliases. */
static bool add_kept(const OrbVcdHeader *header, OrbEdgeWriter *writer)
{
    g_autoptr(GHashTable) owners = index_short_names(header);
    g_autoptr(GHashTable) added = g_hash_table_new(NULL, NULL);
    size_t size = 0;
    for (guint i = 0; i < header->variables->len; i++) {
        const OrbVcdVariable *variable = variable_at(header, i);
        OrbVcdSignal *signal = variable->signal;
        const bool is_first = signal->is_kept && g_hash_table_add(added, signal);
        const bool is_clear = g_hash_table_lookup(owners, variable->name + variable->scope_length);
        signal->first_channel = is_first ? writer->names->len : signal->first_channel;
        for (uint32_t bit = 0; signal->is_kept && bit < signal->width; bit++) {
            g_autofree char *name = name_bit(variable, bit);
            size += strlen(name) + BYTES_TO_HOLD_A_NAME;
            if (size > (size_t)ORB_VCD_NAMES_LIMIT_MIB << 20) {
                return false;
            }
            if (is_first) {
                orb_edge_writer_add_channel(writer, name + (is_clear ? variable->scope_length : 0));
            }
            orb_edge_writer_add_alias(writer, signal->first_channel + bit, name);
        }
    }
    return true;
}

bool orb_vcd_channels_add(const OrbInput *input, const OrbVcdHeader *header,
                          const OrbReadOptions *options, const OrbNoteSink *notes,
                          OrbEdgeWriter *writer, GError **error)
{
    Policy policy = KEEP_PORTS;
    uint64_t count = mark(header, options, policy);
    if (count == 0) {
        return orb_input_fail(input, error, "declares no wire or port that could carry a bus");
    }
    while (count > ORB_CHANNEL_LIMIT && policy < KEEP_NOTHING_ELSE) {
        count = mark(header, options, ++policy);
    }
    if (count == 0 || count > ORB_CHANNEL_LIMIT) {
        return orb_input_fail(input, error,
                              "has more signals than the limit of %d channels; name those of the "
                              "bus with --host and --device, or --scl and --sda",
                              ORB_CHANNEL_LIMIT);
    }
    if (policy != KEEP_PORTS) {
        orb_note(notes, ORB_NOTE_DETECTED,
                 "to keep to %d channels, %s are read only if a flag names them", ORB_CHANNEL_LIMIT,
                 policy == KEEP_SCALARS ? "the bits of vectors" : "signals");
    }
    return add_kept(header, writer) ||
           orb_input_fail(input, error, "the names of the bits are past the limit of %d MiB",
                          ORB_VCD_NAMES_LIMIT_MIB);
}
