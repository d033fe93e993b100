#include "decoders/capture/edges.h"

#include <criterion/criterion.h>

static const OrbSignalInfo info = {
    .channel_names = (const char *const[]){"tb.rx", "tb.dut.rx", "Channel 6", "0"},
    .channel_count = 4,
    .channel_aliases = (const char *const *const[]){(const char *const[]){"tb.dut.txd", NULL}, NULL,
                                                    (const char *const[]){"6", NULL}, NULL},
};

static int find(const char *name, GError **error)
{
    uint32_t channel;
    return orb_signal_find(&info, name, &channel, error) ? (int)channel : -1;
}

Test(edges, finds_a_channel_by_name_before_index)
{
    cr_assert_eq(find("CHANNEL 6", NULL), 2);
    cr_assert_eq(find("6", NULL), 2);
    cr_assert_eq(find("dut.rx", NULL), 1);
    cr_assert_eq(find("txd", NULL), 0);
    cr_assert_eq(find("0", NULL), 3);
    cr_assert_eq(find("1", NULL), 1);
    cr_assert_eq(find("4", NULL), -1);
}

Test(edges, lists_the_choices_for_an_unclear_name)
{
    g_autoptr(GError) error = NULL;
    cr_assert_eq(find("rx", &error), -1);
    cr_assert_str_eq(error->message, "\"rx\" names several channels; give a whole name or an "
                                     "index: \"tb.rx\", \"tb.dut.rx\"");
}
