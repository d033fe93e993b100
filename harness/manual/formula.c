#include "harness/manual/formula.h"

#include "decoders/support/error.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *start;
    const char *next;
    const json_t *variables;
    GError **error;
} Reader;

static bool read_sum(Reader *reader, double *value);

static bool expected(const Reader *reader, const char *what)
{
    return orb_fail(reader->error, ORB_ERROR_INPUT, "expected %s at character %td of the formula",
                    what, reader->next - reader->start + 1);
}

/* Takes the next symbol if it is one of `symbols`, and returns it, or else NUL. */
static char take(Reader *reader, const char *symbols)
{
    reader->next += strspn(reader->next, " ");
    if (!*reader->next || !strchr(symbols, *reader->next)) {
        return '\0';
    }
    return *reader->next++;
}

static bool read_to_bracket(Reader *reader, double *value)
{
    return read_sum(reader, value) && (take(reader, ")") || expected(reader, "')'"));
}

static bool read_call(Reader *reader, const char *name, double *value)
{
    static const struct {
        const char *name;
        double (*apply)(double);
    } functions[] = {{"floor", floor}, {"abs", fabs}};

    for (size_t i = 0; i < G_N_ELEMENTS(functions); i++) {
        if (strcmp(name, functions[i].name) == 0) {
            const bool whole = read_to_bracket(reader, value);
            *value = functions[i].apply(*value);
            return whole;
        }
    }
    return orb_fail(reader->error, ORB_ERROR_INPUT,
                    "\"%s\" is not a function; there are floor and abs", name);
}

static bool read_name(Reader *reader, double *value)
{
    const size_t length = strspn(reader->next, G_CSET_a_2_z G_CSET_DIGITS "_");
    g_autofree char *name = g_strndup(reader->next, length);
    reader->next += length;
    if (take(reader, "(")) {
        return read_call(reader, name, value);
    }
    const json_t *variable = json_object_get(reader->variables, name);
    *value = json_number_value(variable);
    return json_is_number(variable) ||
           orb_fail(reader->error, ORB_ERROR_INPUT, "no number is given for \"%s\"", name);
}

static bool read_factor(Reader *reader, double *value)
{
    *value = 0;
    if (take(reader, "-")) {
        const bool whole = read_factor(reader, value);
        *value = -*value;
        return whole;
    }
    if (take(reader, "(")) {
        return read_to_bracket(reader, value);
    }
    if (g_ascii_islower(*reader->next)) {
        return read_name(reader, value);
    }
    if (!g_ascii_isdigit(*reader->next)) {
        return expected(reader, "a number or a name");
    }
    char *end;
    *value = g_ascii_strtod(reader->next, &end);
    reader->next = end;
    return true;
}

static bool read_product(Reader *reader, double *value)
{
    bool whole = read_factor(reader, value);
    for (char symbol; whole && (symbol = take(reader, "*/"));) {
        double factor;
        whole = read_factor(reader, &factor);
        if (whole && symbol == '/' && factor == 0) {
            return orb_fail(reader->error, ORB_ERROR_INPUT, "the formula divides by zero");
        }
        if (whole) {
            *value = symbol == '*' ? *value * factor : *value / factor;
        }
    }
    return whole;
}

static bool read_sum(Reader *reader, double *value)
{
    bool whole = read_product(reader, value);
    for (char symbol; whole && (symbol = take(reader, "+-"));) {
        double term;
        whole = read_product(reader, &term);
        *value += symbol == '+' ? term : -term;
    }
    return whole;
}

bool orb_formula_evaluate(const char *formula, const json_t *variables, double *result,
                          GError **error)
{
    /* The limit also bounds the recursion. */
    if (strlen(formula) > ORB_FORMULA_MAX_LENGTH) {
        return orb_fail(error, ORB_ERROR_INPUT, "over the formula limit of %d characters",
                        ORB_FORMULA_MAX_LENGTH);
    }
    Reader reader = {formula, formula, variables, error};
    if (!read_sum(&reader, result)) {
        return false;
    }
    if (*reader.next) {
        return expected(&reader, "an operator");
    }
    return isfinite(*result) ||
           orb_fail(error, ORB_ERROR_INPUT, "the result of the formula is too large");
}
