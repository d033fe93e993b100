#include "decoders/support/document.h"

#include <criterion/criterion.h>
#include <string.h>

static void assert_refused(const char *text, const char *schema, const char *expected)
{
    g_autoptr(GError) error = NULL;
    cr_assert_null(orb_document_parse("f.json", text, strlen(text), schema, &error));
    cr_assert_not_null(strstr(error->message, expected), "%s", error->message);
}

Test(document, a_complaint_names_the_line_and_the_path)
{
    static const char text[] =
        "{\"a\": \"x, \\\"[{\",\n \"b\": [1, {\"c\": true},\n {\"c\":\n true}]}";
    g_autoptr(OrbDocument) document = orb_document_parse("f.json", text, strlen(text), NULL, NULL);
    const json_t *second = json_array_get(json_object_get(document->root, "b"), 2);
    g_autoptr(GError) error = NULL;
    cr_assert_not(orb_document_fail(document, second, "c", &error, "wrong"));
    cr_assert_str_eq(error->message, "f.json:3: b[2].c: wrong");
}

Test(document, refuses_bad_text)
{
    assert_refused("{\"a\": 1,\n\"a\": 2}", NULL, "f.json:2:");
    assert_refused("", NULL, "not valid JSON");
    g_autofree char *deep = g_strnfill(ORB_JSON_MAX_DEPTH + 1, '[');
    assert_refused(deep, NULL, "depth limit of 64");
}

Test(document, holds_a_file_to_its_schema)
{
    assert_refused("{\"format\": 2, \"questions\": []}", "questions", "format: must be 1");
    assert_refused("{\"format\": 1}", "questions", "\"questions\" is missing");
    assert_refused("{\"fromat\": 1}", "questions", "did you mean \"format\"");
    assert_refused("{\"format\": 1, \"questions\": [null]}", "questions", "of type \"object\"");
    assert_refused("{\"questions\": [{\"id\": \"A b\"}]}", "questions", "is not an id such as");
}
