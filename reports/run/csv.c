#include "reports/run/formats.h"

#include "reports/csv.h"
#include "reports/run/wording.h"

typedef struct {
    const json_t *document;
    const json_t *unit;
    const OrbModel *model;
    const json_t *result;
} Row;

/* Each gives a new string for one cell. */
typedef char *(*CellReader)(const Row *row, const char *key);

static char *format_value(const json_t *value)
{
    return json_is_array(value)     ? orb_result_join(value, " ")
           : json_is_number(value)  ? g_strdup_printf("%.15g", json_number_value(value))
           : json_is_boolean(value) ? g_strdup(json_is_true(value) ? "true" : "false")
                                    : g_strdup(json_string_value(value));
}

static char *from_unit(const Row *row, const char *key)
{
    return format_value(orb_unit_fact(row->document, row->unit, key));
}

static char *from_result(const Row *row, const char *key)
{
    return format_value(json_object_get(row->result, key));
}

static char *from_failure(const Row *row, const char *key)
{
    return format_value(json_object_get(json_object_get(row->result, "failure"), key));
}

static char *commands(const Row *row, G_GNUC_UNUSED const char *key)
{
    return orb_wording_commands(row->model, row->result);
}

static char *manual(const Row *row, const char *key)
{
    return orb_wording_cites(json_object_get(row->result, key));
}

static char *readings(const Row *row, G_GNUC_UNUSED const char *key)
{
    return orb_wording_readings(row->result);
}

static const struct {
    const char *heading;
    CellReader read;
    const char *key;
} columns[] = {
    {"unit", from_unit, "unit"},
    {"model", from_unit, "model"},
    {"id", from_result, "id"},
    {"round", from_result, "round"},
    {"verdict", from_result, "verdict"},
    {"reason", from_result, "reason"},
    {"title", from_result, "title"},
    {"opcodes", from_result, "opcodes"},
    {"commands", commands, NULL},
    {"manual", manual, "cites"},
    {"sent", from_failure, "sent"},
    {"expected", from_failure, "expected"},
    {"received", from_failure, "received"},
    {"known", from_result, "known"},
    {"observed_by", from_result, "observed_by"},
    {"unseen", from_result, "unseen"},
    {"readings", readings, NULL},
    {"hazards", from_result, "hazards"},
    {"findings", from_result, "findings"},
    {"unit_verdict", from_unit, "verdict"},
    {"target", from_unit, "target"},
    {"simulated", from_unit, "simulated"},
    {"firmware", from_unit, "firmware"},
    {"station", from_unit, "station"},
    {"started", from_unit, "started"},
    {"version", from_unit, "version"},
    {"vectors_sha256", from_unit, "vectors_sha256"},
};

/* The headings if `row` is NULL. */
static void write_row(FILE *stream, const Row *row)
{
    g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i < G_N_ELEMENTS(columns); i++) {
        g_ptr_array_add(cells,
                        row ? columns[i].read(row, columns[i].key) : g_strdup(columns[i].heading));
    }
    g_autoptr(GString) line = g_string_new(NULL);
    orb_csv_row(line, (const char *const *)cells->pdata, cells->len);
    fputs(line->str, stream);
}

void orb_run_write_csv(FILE *stream, const json_t *document)
{
    write_row(stream, NULL);
    size_t position;
    const json_t *unit;
    json_array_foreach (json_object_get(document, "units"), position, unit) {
        Row row = {.document = document, .unit = unit, .model = orb_unit_model(unit)};
        size_t index;
        json_array_foreach (json_object_get(unit, "results"), index, row.result) {
            write_row(stream, &row);
        }
        json_auto_t *own = orb_unit_own_result(unit);
        if (own) {
            row.result = own;
            write_row(stream, &row);
        }
    }
}
