#include "decoders/capture/waveform/changes.h"
#include "decoders/capture/waveform/sampler.h"
#include "tests/support/waveform.h"

#include <criterion/criterion.h>

static void fill_sparsely(GRand *random, uint8_t *data, size_t length, size_t unit_size)
{
    for (size_t i = 0; i < length; i++) {
        const bool repeats = i >= unit_size && g_rand_int_range(random, 0, 12) > 0;
        data[i] = repeats ? data[i - unit_size] : (uint8_t)g_rand_int(random);
    }
}

Test(sampler, every_finder_agrees_with_the_definition)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(8);
    const OrbChangeFinder *finder = NULL;
    for (size_t rank = 0; orb_change_finder(rank); rank++) {
        finder = orb_change_finder(rank);
        for (size_t length = 0; length < 300; length++) {
            uint8_t data[301];
            uint8_t mask[ORB_MASK_PERIOD];
            uint32_t found[300];
            uint32_t expected[300];
            fill_sparsely(random, data, sizeof data, 1);
            fill_sparsely(random, mask, sizeof mask, sizeof mask);
            size_t count = 0;
            for (uint32_t i = 0; i < length; i++) {
                expected[count] = i;
                count += ((data[i + 1] ^ data[i]) & mask[i % ORB_MASK_PERIOD]) != 0;
            }
            cr_assert_eq(finder->find(data + 1, data, length, mask, found), count, "%s",
                         finder->name);
            cr_assert_arr_eq(found, expected, count * sizeof *found, "%s", finder->name);
        }
    }
    cr_assert(finder && g_str_equal(finder->name, "portable"));
}

static OrbEdgeWriter *start_writer(Waveform *waveform, size_t channel_count)
{
    const OrbCaptureSink sink = waveform_sink(waveform);
    OrbEdgeWriter *writer = orb_edge_writer_new(&sink.edges);
    for (size_t i = 0; i < channel_count; i++) {
        orb_edge_writer_add_channel(writer, "");
    }
    orb_edge_writer_begin(writer, 1, 0);
    return writer;
}

Test(sampler, any_unit_size_and_any_chunking)
{
    enum {
        SAMPLES = 6000,
        BIT_STEP = 3, /* the bits between are not connected */
    };
    g_autoptr(GRand) random = g_rand_new_with_seed(4);
    for (size_t unit_size = 1; unit_size <= 9; unit_size++) {
        const size_t length = SAMPLES * unit_size;
        g_autofree uint8_t *data = g_malloc(length);
        fill_sparsely(random, data, length, unit_size);
        g_autoptr(Waveform) expected = waveform_new();
        g_autoptr(Waveform) found = waveform_new();
        g_autoptr(OrbEdgeWriter) plain = start_writer(expected, unit_size * 8);
        g_autoptr(OrbEdgeWriter) writer = start_writer(found, unit_size * 8);
        g_autoptr(OrbSampler) sampler = orb_sampler_new(unit_size, writer);
        for (size_t time = 0; time < SAMPLES; time++) {
            for (uint32_t bit = 0; bit < unit_size * 8; bit += BIT_STEP) {
                orb_sampler_connect(sampler, bit, bit / BIT_STEP);
                orb_edge_writer_set(plain, (int64_t)time, bit / BIT_STEP,
                                    data[time * unit_size + bit / 8] >> bit % 8 & 1);
            }
        }
        for (size_t done = 0, size; done < length; done += size) {
            size = (size_t)g_rand_int_range(random, 0, done < 2000 ? 20 : 40000);
            size = MIN(size, length - done);
            orb_sampler_feed(sampler, data + done, size);
        }
        orb_edge_writer_end(plain, SAMPLES, NULL, NULL);
        orb_edge_writer_end(writer, orb_sampler_count(sampler), NULL, NULL);
        waveform_assert_same(expected, found);
    }
}

static bool wants_first(void *context G_GNUC_UNUSED, uint32_t channel)
{
    return channel == 0;
}

Test(sampler, leaves_out_what_the_sink_does_not_want)
{
    g_autoptr(Waveform) found = waveform_new();
    g_autoptr(OrbEdgeWriter) writer = start_writer(found, 2);
    writer->sink.wants = wants_first;
    g_autoptr(OrbSampler) sampler = orb_sampler_new(1, writer);
    orb_sampler_connect(sampler, 0, 0);
    orb_sampler_connect(sampler, 1, 1);
    orb_sampler_feed(sampler, (const uint8_t[]){0, 2, 0, 3, 1, 3}, 6);
    cr_assert_eq(found->edges->len, 2);
}
