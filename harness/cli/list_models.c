/* `list models` and `list commands`. */
#include "decoders/support/hex.h"
#include "harness/cli/list.h"

static void add_model(GPtrArray *cells, const OrbModel *model)
{
    orb_list_add(cells, model->name, model->revision, NULL);
    g_ptr_array_add(cells, orb_hex_format(model->module_types, model->module_type_count));
    g_ptr_array_add(cells, g_strdup_printf("%ux%u %s", model->columns, model->rows,
                                           model->is_vfd ? "VFD" : "LCD"));
    g_ptr_array_add(cells, g_strdup_printf("%zu", model->key_count));
    g_ptr_array_add(cells, g_strdup_printf("%zu", model->command_count));
    g_ptr_array_add(cells, g_strdup_printf("%u", model->default_baud));
    g_ptr_array_add(cells, model->interfaces & ORB_INTERFACE_I2C
                               ? g_strdup_printf("0x%02X (7-bit 0x%02X)",
                                                 (unsigned)model->default_address7 << 1,
                                                 model->default_address7)
                               : g_strdup("-"));
}

bool orb_list_models(const OrbListRequest *request, GString *out, GError **error G_GNUC_UNUSED)
{
    g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);
    orb_list_add(cells, "Model", "Manual", "Type", "Screen", "Keys", "Commands", "Baud",
                 "I2C address", NULL);
    const size_t columns = cells->len;
    for (const OrbModel *const *model = request->models; *model; model++) {
        add_model(cells, *model);
    }
    orb_list_table(out, &request->style, cells, columns);
    return true;
}

static char *describe_reply(const OrbCommand *command)
{
    switch (command->reply) {
    case ORB_REPLY_FIXED:
        return g_strdup_printf("%u", command->reply_length);
    case ORB_REPLY_OPTIONAL:
        return g_strdup_printf("0 or %u", command->reply_length);
    case ORB_REPLY_PACKETS:
        return g_strdup("packets");
    default:
        return g_strdup("-");
    }
}

static char *describe_command(const OrbCommand *command)
{
    GString *text = g_string_new(command->name);
    for (size_t i = 0; i < command->argument_count; i++) {
        const OrbArgument *argument = &command->arguments[i];
        g_string_append_printf(text, " [%s", argument->name);
        if (argument->size > 1) {
            g_string_append_printf(text, ":%u", argument->size);
        }
        g_string_append(text, argument->size == 0 ? "...]" : "]");
    }
    return g_string_free(text, false);
}

static void append_commands(GString *out, const OrbStyle *style, const OrbModel *model)
{
    g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);
    orb_list_add(cells, "Bytes", "Section", "Reply", "Stored", "Command [argument:bytes]", NULL);
    const size_t columns = cells->len;
    for (size_t i = 0; i < model->command_count; i++) {
        const OrbCommand *command = &model->commands[i];
        const bool stores = command->persistence != ORB_STORED_NEVER;
        g_ptr_array_add(cells, g_strdup_printf("%02X %02X", ORB_PREFIX, command->opcode));
        orb_list_add(cells, command->section, NULL);
        g_ptr_array_add(cells, describe_reply(command));
        orb_list_add(cells, stores ? orb_persistence_name(command->persistence) : "-", NULL);
        g_ptr_array_add(cells, describe_command(command));
    }
    orb_style_wrapf(out, style, ORB_TONE_STRONG, 0, "%s: %zu commands", model->name,
                    model->command_count);
    orb_list_table(out, style, cells, columns);
}

bool orb_list_commands(const OrbListRequest *request, GString *out, GError **error G_GNUC_UNUSED)
{
    for (const OrbModel *const *model = request->models; *model; model++) {
        g_string_append(out, model == request->models ? "" : "\n");
        append_commands(out, &request->style, *model);
    }
    return true;
}
