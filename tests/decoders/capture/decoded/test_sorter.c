#include "decoders/capture/decoded/sorter.h"

#include <criterion/criterion.h>

static int compare(const void *first, const void *second)
{
    return *(const int *)first - *(const int *)second;
}

Test(sorter, merges_runs_from_its_file)
{
    enum {
        COUNT = 50021,
        STRIDE = 7919
    }; /* primes, so that each number comes once */
    g_autoptr(OrbSorter) sorter = orb_sorter_new(sizeof(int), 1000, compare);
    for (int i = 0; i < COUNT; i++) {
        cr_assert(orb_sorter_add(sorter, &(int){i * STRIDE % COUNT}, NULL));
    }
    int count = 0;
    for (int number; orb_sorter_next(sorter, &number, NULL) && number == count;) {
        count++;
    }
    cr_assert_eq(count, COUNT);
}
