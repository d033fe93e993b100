#include "tests/support/binary.h"
#include "tests/support/waveform.h"

#include <criterion/criterion.h>

Test(sigrok_input, bare_samples_with_options)
{
    const OrbReadOptions options = {.format = "binary:numchannels=2:samplerate=1M"};
    g_autoptr(Waveform) read = waveform_read("\1\3\2\2", 4, &options);
    cr_assert_str_empty(read->error);
    cr_assert_str_eq(waveform_names(read), "0|1");
    cr_assert_str_eq(waveform_changes(read, "0"), "1@0 0@2000");

    g_autoptr(Waveform) wrong =
        waveform_read("\1", 1, &(OrbReadOptions){.format = "binary:bits=2"});
    waveform_assert_has(wrong->error, "no option bits; this format has numchannels samplerate");
}

Test(sigrok_input, wav_is_recognised_and_sliced)
{
    g_autoptr(GString) wav = g_string_new(NULL);
    binary_pack(wav, "sisihhiihhsi", "RIFF", 36 + 400, "WAVEfmt ", 16, 1, 2, 100000, 400000, 4, 16,
                "data", 400);
    for (int i = 0; i < 100; i++) {
        binary_pack(wav, "hh", i < 30 ? 20000 : -20000, i < 70 ? 0 : 20000);
    }
    g_autoptr(Waveform) read = waveform_read(wav->str, wav->len, NULL);
    cr_assert_str_empty(read->error);
    cr_assert_str_eq(waveform_changes(read, "CH1"), "1@0 0@300000");
    cr_assert_str_eq(waveform_changes(read, "CH2"), "0@0 1@700000");

    g_autoptr(Waveform) cut = waveform_read(wav->str, wav->len - 40, NULL);
    waveform_assert_has(cut->error, "cut short");
    cr_assert_str_eq(waveform_changes(cut, "CH1"), "1@0 0@300000");
}
