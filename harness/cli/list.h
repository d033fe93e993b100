/* The topics of `orbcheck list`. Each is a function in list_TOPIC.c and a line of list_topics.def.
 */
#pragma once

#include "decoders/protocol/model.h"
#include "reports/style.h"

typedef struct {
    const OrbModel *const *models;  /* the one that --model names, or all; ends in NULL */
    const char *const *vector_dirs; /* --vectors; ends in NULL, or is NULL */
    OrbStyle style;
} OrbListRequest;

/* Appends the listing to `out`. */
typedef bool OrbLister(const OrbListRequest *request, GString *out, GError **error);

/* The options that a topic takes. */
enum {
    ORB_LIST_PLAIN = 0,
    ORB_LIST_MODEL = 1 << 0,
    ORB_LIST_VECTORS = 1 << 1,
};

#define TOPIC(name, options, summary) OrbLister orb_list_##name;
#include "harness/cli/list_topics.def"
#undef TOPIC

/*
 * Appends aligned columns. `cells` holds strings, row by row, the headings first. Cells are never
 * cut; those of the last column wrap.
 */
void orb_list_table(GString *out, const OrbStyle *style, const GPtrArray *cells, size_t columns);

/* Adds copies of the strings, up to a NULL, to `cells`. */
void orb_list_add(GPtrArray *cells, ...) G_GNUC_NULL_TERMINATED;
