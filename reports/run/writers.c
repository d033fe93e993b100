#include "reports/run/writers.h"

#include "decoders/support/output.h"
#include "reports/run/formats.h"
#include "reports/run/text.h"

void orb_report_print(const json_t *result, bool verbose, FILE *stream)
{
    const OrbStyle style = orb_style_detect(stream);
    g_autoptr(GString) text = g_string_new(NULL);
    orb_text_report(text, &style, result, verbose);
    fputs(text->str, stream);
}

bool orb_report_write(const json_t *result, OrbReportFormat format, const char *path,
                      GError **error)
{
    if (format == ORB_REPORT_JSON) {
        return orb_output_write_json(path, result, error);
    }
    g_autoptr(OrbOutput) output = orb_output_open(path, error);
    if (!output) {
        return false;
    }
    FILE *stream = orb_output_stream(output);
    switch (format) {
    case ORB_REPORT_JUNIT:
        orb_run_write_junit(stream, result);
        break;
    case ORB_REPORT_HTML:
        orb_run_write_html(stream, result);
        break;
    case ORB_REPORT_CSV:
        orb_run_write_csv(stream, result);
        break;
    default:
        orb_report_print(result, format == ORB_REPORT_TEXT_VERBOSE, stream);
        break;
    }
    return orb_output_commit(output, error);
}
