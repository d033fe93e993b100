#include "reports/html.h"

#include "decoders/support/embedded.h"
#include "decoders/support/hex.h"
#include "reports/font.h"
#include "reports/xml.h"

#include <string.h>

enum {
    SHA256_BYTES = 32,
};

/* The caller frees the result. */
static char *join_assets(const char *folder, const char *extension)
{
    GString *text = g_string_new(NULL);
    const char *const folders[] = {"common", folder};
    for (size_t i = 0; i < G_N_ELEMENTS(folders); i++) {
        g_autofree char *prefix = g_strdup_printf("reports/assets/%s/", folders[i]);
        for (const OrbEmbeddedFile *file = orb_embedded_files; file->path; file++) {
            if (g_str_has_prefix(file->path, prefix) && g_str_has_suffix(file->path, extension)) {
                g_string_append(text, file->text);
            }
        }
    }
    /* A browser hashes the text after it has changed the line ends of a CRLF checkout. */
    g_string_replace(text, "\r", "", 0);
    return g_string_free(text, FALSE);
}

static char *policy_hash(const char *text)
{
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    g_checksum_update(checksum, (const guchar *)text, -1);
    guint8 digest[SHA256_BYTES];
    gsize length = sizeof digest;
    g_checksum_get_digest(checksum, digest, &length);
    return g_base64_encode(digest, length);
}

static json_t *font_to_json(void)
{
    json_t *shapes = json_array();
    json_t *rom_codes = json_array();
    for (unsigned code = 0; code <= UINT8_MAX; code++) {
        uint8_t dots[ORB_FONT_HEIGHT];
        orb_font_dots((uint8_t)code, dots);
        json_array_append_new(shapes, orb_hex_to_json(dots, sizeof dots));
        if (orb_font_depends_on_rom((uint8_t)code)) {
            json_array_append_new(rom_codes, json_integer(code));
        }
    }
    return json_pack("{so so}", "shapes", shapes, "depends_on_rom", rom_codes);
}

void orb_html_begin(FILE *stream, const char *folder, const char *title)
{
    g_autofree char *style = join_assets(folder, ".css");
    g_autofree char *script = join_assets(folder, ".js");
    g_autofree char *style_hash = policy_hash(style);
    g_autofree char *script_hash = policy_hash(script);
    fprintf(stream,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
            "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
            "style-src 'sha256-%s'; script-src 'sha256-%s'; img-src data:; base-uri 'none'; "
            "form-action 'none'; require-trusted-types-for 'script'\">\n"
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
            "<link rel=\"icon\" href=\"data:,\">\n<title>",
            style_hash, script_hash);
    orb_xml_write_text(stream, title);
    fprintf(stream, "</title>\n<style>%s</style>\n</head>\n<body>\n<svg id=\"svg\" hidden></svg>\n",
            style);
    json_auto_t *font = font_to_json();
    orb_html_data(stream, "font", font);
}

/* With no angle bracket left in it, no data can end its block or open a comment. */
static int write_json_chunk(const char *chunk, size_t length, void *stream)
{
    for (size_t i = 0; i < length; i++) {
        if (chunk[i] == '<' || chunk[i] == '>' || chunk[i] == '&') {
            fprintf(stream, "\\u%04x", (unsigned)chunk[i]);
        } else {
            fputc_unlocked(chunk[i], stream);
        }
    }
    return 0;
}

void orb_html_data(FILE *stream, const char *name, const json_t *value)
{
    fprintf(stream, "<script type=\"application/json\" data-name=\"%s\">", name);
    json_dump_callback(value, write_json_chunk, stream,
                       JSON_COMPACT | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(15));
    fputs("</script>\n", stream);
}

void orb_html_end(FILE *stream, const char *folder, const char *fallback)
{
    fputs("<pre id=\"fallback\">\nThe full report needs scripts; this is its short form.\n\n",
          stream);
    orb_xml_write_text(stream, fallback);
    fputs("</pre>\n", stream);
    g_autofree char *script = join_assets(folder, ".js");
    fprintf(stream, "<script type=\"module\">%s</script>\n</body>\n</html>\n", script);
}
