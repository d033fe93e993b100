#include "decoders/capture/number.h"

#include <criterion/criterion.h>
#include <glib.h>
#include <string.h>

Test(number, times_are_exact)
{
    static const struct {
        const char *text;
        int64_t seconds;
        int64_t femtoseconds;
    } cases[] = {
        {"34.050000001", 34, 50000001000000},
        {"1,2e-08", 0, 12000000},
        {"9.85E-005", 0, 98500000000},
        {"-0.25", -1, 750000000000000},
        {"\u22122", -2, 0},
        {"1,234.5", 1234, 500000000000000},
        {"1.234.567", 1234567, 0},
        {"2022-06-24T18:51:08.852112101+00:00", 1656096668, 852112101000000},
        {"2022-06-24 20:51:08,5+02:00", 1656096668, 500000000000000},
        {"2022-06-24t18:51:08z", 1656096668, 0},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        OrbTime time;
        cr_assert(orb_time_parse(cases[i].text, strlen(cases[i].text), &time), "%s", cases[i].text);
        cr_assert_eq(time.seconds, cases[i].seconds, "%s", cases[i].text);
        cr_assert_eq(time.femtoseconds, cases[i].femtoseconds, "%s", cases[i].text);
    }
}

Test(number, refuses_what_is_no_time)
{
    static const char *const texts[] = {"",    "-",     ".",   "1e",  "1.2.3",
                                        "0x1", "1e999", "1 2", "nan", "2022-13-24T18:51:08Z"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        OrbTime time;
        cr_assert_not(orb_time_parse(texts[i], strlen(texts[i]), &time), "%s", texts[i]);
    }
}

Test(number, rates)
{
    static const char *const texts[] = {"1500000", "1.5e6", "1,5 MHz", "1500k", "0.0015 GSa/s"};
    double hertz;
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        cr_assert(orb_rate_parse(texts[i], &hertz));
        cr_assert_float_eq(hertz, 1.5e6, 1e-6);
    }
    cr_assert_not(orb_rate_parse("0 Hz", &hertz));
    cr_assert_not(orb_rate_parse("5 volts", &hertz));
}
