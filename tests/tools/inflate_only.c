/* The benchmark's yardstick: inflates every entry of a ZIP file, checks its CRC, and no more. */
#include <isa-l/igzip_lib.h>
#include <stdbool.h>
#include <stdio.h>
#include <zip.h>

static bool inflate_entry(zip_file_t *file, const zip_stat_t *status)
{
    static struct inflate_state state;
    static uint8_t packed[32 * 1024];
    static uint8_t plain[256 * 1024];
    isal_inflate_init(&state);
    state.crc_flag = ISAL_GZIP_NO_HDR;
    while (state.block_state != ISAL_BLOCK_FINISH) {
        if (state.avail_in == 0) {
            const zip_int64_t count = zip_fread(file, packed, sizeof packed);
            state.next_in = packed;
            state.avail_in = count > 0 ? (uint32_t)count : 0;
        }
        const bool is_starved = state.avail_in == 0;
        state.next_out = plain;
        state.avail_out = sizeof plain;
        if (isal_inflate(&state) != ISAL_DECOMP_OK ||
            (is_starved && state.avail_out == sizeof plain)) {
            break;
        }
    }
    return state.block_state == ISAL_BLOCK_FINISH && state.crc == status->crc;
}

int main(int argc, char **argv)
{
    zip_t *zip = argc == 2 ? zip_open(argv[1], ZIP_RDONLY, NULL) : NULL;
    bool sound = zip != NULL;
    for (zip_uint64_t i = 0; sound && i < (zip_uint64_t)zip_get_num_entries(zip, 0); i++) {
        zip_stat_t status;
        zip_file_t *file = zip_fopen_index(zip, i, ZIP_FL_COMPRESSED);
        sound = file && zip_stat_index(zip, i, 0, &status) == 0 &&
                (status.comp_method == ZIP_CM_STORE || inflate_entry(file, &status));
        if (file) {
            zip_fclose(file);
        }
    }
    zip_discard(zip);
    if (!sound) {
        fputs("usage: inflate-only FILE, where FILE is a sound ZIP archive\n", stderr);
    }
    return !sound;
}
