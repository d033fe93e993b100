#include "decoders/capture/waveform/sigrok_session.h"
#include "tests/support/binary.h"
#include "tests/support/waveform.h"

#include <criterion/criterion.h>
#include <string.h>

static const char metadata[] = "[global]\n[device 1]\ncapturefile=logic-1\ntotal probes=24\n"
                               "samplerate=1 MHz\nprobe2=RX\nprobe18=TX\nunitsize=3\n";

static GString *make_session(const char *version, const char *text, const char *second_name,
                             bool deflate)
{
    return binary_zip((BinaryEntry[]){{"version", version, 0},
                                      {"metadata", text, 0},
                                      {"logic-1-1", "\2\0\2\2\0\0\2", 7},
                                      {second_name, "\0\0\0\0\2", 5},
                                      {0}},
                      deflate);
}

Test(sr, reads_samples_across_entries)
{
    for (int deflate = 0; deflate <= 1; deflate++) {
        g_autoptr(GString) zip = make_session("2", metadata, "logic-1-2", deflate);
        g_autoptr(Waveform) read = waveform_read(zip->str, zip->len, NULL);
        cr_assert_str_empty(read->error);
        cr_assert_str_eq(waveform_names(read), "RX|TX");
        cr_assert_str_eq(waveform_changes(read, "RX"), "1@0 0@3000");
        cr_assert_str_eq(waveform_changes(read, "17"), "1@0 0@1000 1@3000");
        cr_assert_eq(read->now, 4);
    }
}

Test(sr, reports_damage_after_what_came_before_it)
{
    g_autoptr(GString) gap = make_session("2", metadata, "logic-1-3", true);
    g_autoptr(Waveform) missing = waveform_read(gap->str, gap->len, NULL);
    cr_assert_str_eq(missing->error, "in: cannot read the entry logic-1-2: it is missing");
    cr_assert_str_eq(waveform_changes(missing, "TX"), "1@0 0@1000");

    g_autoptr(GString) zip = make_session("2", metadata, "logic-1-2", false);
    char *second = memmem(zip->str, zip->len, "logic-1-2\0\0\0\0\2", 14);
    g_autoptr(Waveform) cut = waveform_read(zip->str, (size_t)(second + 11 - zip->str), NULL);
    waveform_assert_has(cut->error, "in: entry logic-1-2, byte 2: the entry is cut short");
    cr_assert_str_eq(waveform_changes(cut, "TX"), "1@0 0@1000");

    second[9] ^= 1;
    g_autoptr(Waveform) flipped = waveform_read(zip->str, zip->len, NULL);
    waveform_assert_has(flipped->error, "entry logic-1-2, byte 5: the CRC is wrong");
}

Test(sr, no_truncation_passes_in_silence)
{
    g_autoptr(GString) zip = make_session("2", metadata, "logic-1-2", true);
    for (size_t length = 3; length < zip->len; length += 3) {
        g_autoptr(Waveform) read = waveform_read(zip->str, length, NULL);
        cr_assert_str_not_empty(read->error, "cut at %zu", length);
        cr_assert_eq(read->bytes->len, 0);
    }
}

Test(sr, refuses_and_names_the_cause)
{
    g_autofree char *huge = g_strnfill(2 << 20, '\n');
    const char *const cases[][3] = {
        {"3", metadata, "version 3"},
        {"2", "[device 1]\ntotal probes=99999\n", "limit of 1024"},
        {"2", "[device 1]\ncapturefile=logic-1\nunitsize=0\nprobe1=A\n", "unitsize"},
        {"2", "nonsense", "metadata"},
        {"2", huge, "limit of 1 MiB"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GString) zip = make_session(cases[i][0], cases[i][1], "logic-1-2", true);
        g_autoptr(Waveform) read = waveform_read(zip->str, zip->len, NULL);
        waveform_assert_has(read->error, cases[i][2]);
    }
    g_autoptr(GString) other = binary_zip((BinaryEntry[]){{"notes.txt", "hello", 0}, {0}}, true);
    g_autoptr(Waveform) read = waveform_read(other->str, other->len, NULL);
    waveform_assert_has(read->error, "unpack it");

    memset(other->str + other->len - 10, 0x7F, 4); /* the size of the directory */
    g_autoptr(Waveform) large = waveform_read(other->str, other->len, NULL);
    waveform_assert_has(large->error, "limit of 100000 entries or 8 MiB");
}

static GString *make_mixed_session(void)
{
    g_autoptr(GString) volts = g_string_new(NULL);
    binary_pack(volts, "ffffff", 3.3, 3.3, 0.0, 0.0, 3.3, 3.3);
    return binary_zip(
        (BinaryEntry[]){{"version", "2", 0},
                        {"metadata",
                         "[device 1]\ncapturefile=logic-1\ntotal probes=2\nsamplerate=1 MHz\n"
                         "total analog=1\nprobe1=D0\nanalog3=A0\nunitsize=1\n",
                         0},
                        {"logic-1-1", "\1\0\0\1\1\1", 6},
                        {"analog-1-3-1", volts->str, volts->len},
                        {0}},
        false);
}

Test(sr, merges_logic_and_analog)
{
    g_autoptr(GString) zip = make_mixed_session();
    g_autoptr(Waveform) read = waveform_read(zip->str, zip->len, NULL);
    cr_assert_str_empty(read->error);
    cr_assert_str_eq(waveform_changes(read, "D0"), "1@0 0@1000 1@3000");
    cr_assert_str_eq(waveform_changes(read, "A0"), "1@0 0@2000 1@4000");

    const OrbReadOptions options = {.channels = (const char *const[]){"D0", NULL}};
    g_autoptr(Waveform) logic = waveform_read(zip->str, zip->len, &options);
    cr_assert_str_eq(waveform_names(logic), "D0");
}

Test(sr, reports_damage_that_libsigrok_passes_over)
{
    g_autoptr(GString) zip = make_mixed_session();
    ((char *)memmem(zip->str, zip->len, "analog-1-3-1", 12))[12] ^= 1;
    g_autoptr(Waveform) read = waveform_read(zip->str, zip->len, NULL);
    waveform_assert_has(read->error, "entry analog-1-3-1, byte 24: the CRC is wrong");
    cr_assert_str_eq(waveform_changes(read, "D0"), "1@0 0@1000 1@3000");
}

Test(sr, the_fast_way_and_libsigrok_give_the_same_edges)
{
    waveform_need_captures();
    g_autoptr(GDir) folder = g_dir_open(SHARED_CAPTURES "sigrok", 0, NULL);
    int count = 0;
    for (const char *name; (name = g_dir_read_name(folder));) {
        if (!g_str_has_suffix(name, ".sr")) {
            continue;
        }
        g_autofree char *path = g_strconcat(SHARED_CAPTURES "sigrok/", name, NULL);
        g_autoptr(Waveform) fast = waveform_read_file(path, NULL);
        cr_assert_str_empty(fast->error, "%s", fast->error);
        cr_assert_gt(fast->edges->len, fast->names->len, "%s", name);

        g_autoptr(Waveform) slow = waveform_new();
        const OrbCaptureSink sink = waveform_sink(slow);
        g_autoptr(OrbInput) input = orb_input_open(path, NULL);
        g_autoptr(GError) error = NULL;
        cr_assert(
            orb_sigrok_session_read(input, UINT64_MAX, NULL, &(OrbReadOptions){0}, &sink, &error),
            "%s", error ? error->message : "");
        waveform_assert_same(fast, slow);
        count++;
    }
    cr_assert_gt(count, 30);
}

Test(sr, a_second_thread_changes_nothing_and_stops_with_the_sink)
{
    waveform_need_captures();
    static const char path[] = SHARED_CAPTURES "exports/saleae-sal/uart_counter_115200.sal";
    g_autoptr(Waveform) one = waveform_read_file(path, &(OrbReadOptions){.single_thread = true});
    g_autoptr(Waveform) two = waveform_read_file(path, NULL);
    waveform_assert_same(one, two);

    g_autoptr(Waveform) stopped = waveform_new();
    stopped->fail_after = 1000;
    g_autoptr(OrbInput) input = orb_input_open(path, NULL);
    waveform_read_input(stopped, input, NULL);
    cr_assert_str_eq(stopped->error, "the sink is full");
    cr_assert_lt(stopped->edges->len, one->edges->len);
}

Test(sr, a_file_without_a_rate_takes_the_one_given)
{
    waveform_need_captures();
    static const char path[] = SHARED_CAPTURES "sigrok/rtc_ds1307_200khz_no_samplerate.sr";
    g_autoptr(Waveform) bare = waveform_read_file(path, NULL);
    cr_assert_eq(bare->ticks_per_second, 0);
    g_autoptr(Waveform) given = waveform_read_file(path, &(OrbReadOptions){.sample_rate = 200e3});
    g_autoptr(Waveform) stated =
        waveform_read_file(SHARED_CAPTURES "sigrok/rtc_ds1307_200khz.sr", NULL);
    waveform_assert_same(given, stated);
}
