#include "decoders/capture/number.h"

#include "decoders/capture/powers.h"

#include <glib.h>
#include <math.h>
#include <string.h>

enum {
    FEMTO_DIGITS = 15,
    EXPONENT_MAX = 9999,
    ISO_SECONDS_END = sizeof "2022-06-24T18:51:08" - 1,
    ISO_LENGTH_MAX = 64,
};

/* A number as it is written. */
typedef struct {
    bool negative;
    const char *digits; /* with the decimal mark and any group marks among them */
    const char *digits_end;
    int top_power; /* the first digit counts ten to this power */
} Spelling;

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static bool take_sign(const char **next, const char *end)
{
    static const char minus[] = "\xE2\x88\x92";
    if (end - *next >= 3 && memcmp(*next, minus, 3) == 0) {
        *next += 3;
        return true;
    }
    const bool negative = *next < end && **next == '-';
    *next += negative || (*next < end && **next == '+');
    return negative;
}

static bool parse_exponent(const char *next, const char *end, int *exponent)
{
    *exponent = 0;
    if (next == end) {
        return true;
    }
    if (*next != 'e' && *next != 'E') {
        return false;
    }
    next++;
    const bool negative = take_sign(&next, end);
    const char *first = next;
    for (; next < end && is_digit(*next) && *exponent <= EXPONENT_MAX; next++) {
        *exponent = *exponent * 10 + (*next - '0');
    }
    *exponent = negative ? -*exponent : *exponent;
    return next == end && next > first;
}

/* The last mark is the decimal one. Any before it must be of the other kind, and group threes. */
static bool parse_spelling(const char *next, const char *end, Spelling *spelling)
{
    spelling->negative = take_sign(&next, end);
    spelling->digits = next;
    const char *mark = NULL;
    int digit_count = 0;
    int whole_count = 0;
    bool marks_repeat = false;
    for (; next < end; next++) {
        if (is_digit(*next)) {
            digit_count++;
        } else if (*next != '.' && *next != ',') {
            break;
        } else if (mark && next - mark != 4) {
            return false;
        } else {
            marks_repeat = mark && *mark == *next;
            mark = next;
            whole_count = digit_count;
        }
    }
    spelling->digits_end = next;
    int exponent;
    if (digit_count == 0 || !parse_exponent(next, end, &exponent)) {
        return false;
    }
    spelling->top_power = (mark && !marks_repeat ? whole_count : digit_count) - 1 + exponent;
    return true;
}

bool orb_number_parse(const char *text, size_t length, double *value)
{
    Spelling spelling;
    if (!parse_spelling(text, text + length, &spelling)) {
        return false;
    }
    int64_t mantissa = 0;
    int power = spelling.top_power + 1;
    for (const char *next = spelling.digits; next < spelling.digits_end; next++) {
        if (is_digit(*next) && mantissa < orb_power_of_ten(ORB_POWER_MAX - 1)) {
            mantissa = mantissa * 10 + (*next - '0');
            power--;
        }
    }
    const int size = ABS(power);
    const double scale = size <= ORB_POWER_MAX ? (double)orb_power_of_ten(size) : pow(10, size);
    const double magnitude = power < 0 ? (double)mantissa / scale : (double)mantissa * scale;
    *value = spelling.negative ? -magnitude : magnitude;
    return isfinite(*value);
}

static bool parse_seconds(const char *text, const char *end, OrbTime *time)
{
    Spelling spelling;
    if (!parse_spelling(text, end, &spelling)) {
        return false;
    }
    *time = (OrbTime){0};
    int power = spelling.top_power;
    for (const char *next = spelling.digits; next < spelling.digits_end; next++) {
        if (!is_digit(*next)) {
            continue;
        }
        const int digit = *next - '0';
        if (power >= ORB_POWER_MAX) {
            if (digit > 0) {
                return false;
            }
        } else if (power >= 0) {
            time->seconds += digit * orb_power_of_ten(power);
        } else if (power >= -FEMTO_DIGITS) {
            time->femtoseconds += digit * orb_power_of_ten(FEMTO_DIGITS + power);
        }
        power--;
    }
    if (spelling.negative) {
        const bool borrows = time->femtoseconds > 0;
        time->seconds = -time->seconds - borrows;
        time->femtoseconds = borrows ? ORB_FEMTOSECONDS_PER_SECOND - time->femtoseconds : 0;
    }
    return true;
}

/* GLib reads the date and the zone; it would round the fraction to microseconds. */
static bool parse_date(const char *text, size_t length, OrbTime *time)
{
    if (length < ISO_SECONDS_END || length >= ISO_LENGTH_MAX || memchr(text, '\0', length)) {
        return false;
    }
    const char *end = text + length;
    const char *fraction = text + ISO_SECONDS_END;
    const char *zone = fraction;
    *time = (OrbTime){0};
    if (zone < end && (*zone == '.' || *zone == ',')) {
        for (zone++; zone < end && is_digit(*zone); zone++) {
        }
        if (!parse_seconds(fraction, zone, time)) {
            return false;
        }
    }
    char whole[ISO_LENGTH_MAX + 1] = {[ISO_SECONDS_END] = 'Z'};
    memcpy(whole, text, ISO_SECONDS_END);
    memcpy(whole + ISO_SECONDS_END, zone, (size_t)(end - zone));
    for (char *next = whole; *next; next++) {
        *next = g_ascii_toupper(*next);
    }
    g_autoptr(GDateTime) date = g_date_time_new_from_iso8601(whole, NULL);
    time->seconds = date ? g_date_time_to_unix(date) : 0;
    time->is_date = true;
    return date != NULL;
}

bool orb_time_parse(const char *text, size_t length, OrbTime *time)
{
    return parse_seconds(text, text + length, time) || parse_date(text, length, time);
}

double orb_time_since(OrbTime time, OrbTime origin)
{
    int64_t seconds = time.seconds - origin.seconds;
    int64_t femtoseconds = time.femtoseconds - origin.femtoseconds;
    /* With one sign, the two parts cannot cancel each other's digits. */
    const int carry = (seconds < 0 && femtoseconds > 0) - (seconds > 0 && femtoseconds < 0);
    seconds += carry;
    femtoseconds -= carry * ORB_FEMTOSECONDS_PER_SECOND;
    return (double)seconds + (double)femtoseconds / (double)ORB_FEMTOSECONDS_PER_SECOND;
}

bool orb_rate_parse(const char *text, double *hertz)
{
    static const char prefixes[] = "kmg";
    static const char *const units[] = {"", "hz", "sa/s", "s/s", "sps", NULL};
    g_autofree char *lower = g_strstrip(g_ascii_strdown(text, -1));
    const size_t length = strspn(lower, "0123456789.,e+-");
    if (!orb_number_parse(lower, length, hertz)) {
        return false;
    }
    const char *unit = lower + length + strspn(lower + length, " ");
    const char *prefix = *unit ? strchr(prefixes, *unit) : NULL;
    if (prefix) {
        *hertz *= (double)orb_power_of_ten(3 * (int)(prefix - prefixes + 1));
        unit++;
    }
    return *hertz > 0 && isfinite(*hertz) && g_strv_contains(units, unit);
}
