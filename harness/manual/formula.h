/* The arithmetic of a manual's formulas: numbers, names, + - * /, brackets, floor() and abs(). */
#pragma once

#include <glib.h>
#include <jansson.h>
#include <stdbool.h>

enum {
    ORB_FORMULA_MAX_LENGTH = 200,
};

/* `variables` is an object of numbers. A result that is not finite is an error. */
bool orb_formula_evaluate(const char *formula, const json_t *variables, double *result,
                          GError **error);
