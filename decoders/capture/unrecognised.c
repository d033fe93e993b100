#include "decoders/capture/unrecognised.h"

#include "decoders/capture/encoding.h"

#include <math.h>
#include <string.h>

enum {
    COMMAND_PREFIX = 0xFE,
    CUT_SIGNATURE_MIN = 3,   /* less of a signature than this could be anything */
    STATISTICS_MIN = 128,    /* bytes needed before their spread means something */
    BYTES_PER_COMMAND = 200, /* with fewer commands than one in so many, text may be a file's */
    CHANCE_COMMANDS = 2,     /* that a damaged stretch of a file may hold */
};

typedef struct {
    const char *bytes;
    size_t length;
    bool anywhere; /* so that a file is still known when its start is damaged */
    const char *verdict;
} Signature;

#define AT_START(bytes) bytes, sizeof(bytes) - 1, false
#define ANYWHERE(bytes) bytes, sizeof(bytes) - 1, true
#define NO_CAPTURE(what) "is " what ", not a capture"
#define DAMAGED(what) "looks like " what ", but is cut short or damaged"
#define PACKED(tool) "is compressed; unpack it, or pipe `" tool " -dc FILE` to `orbcheck decode -`"

static const Signature signatures[] = {
    {AT_START("PK\x05\x06"), "is an empty ZIP archive"},
    {ANYWHERE("PK\x03\x04"), "is a ZIP archive, such as an .sr or .sal file, damaged at its start"},
    {ANYWHERE("PK\x01\x02"), "is a ZIP archive, such as an .sr or .sal file, damaged at its start"},
    {AT_START("\x1F\x8B"), PACKED("gzip")},
    {AT_START("\xFD"
              "7zXZ"),
     PACKED("xz")},
    {AT_START("\x28\xB5\x2F\xFD"), PACKED("zstd")},
    {ANYWHERE("1AY&SY"), PACKED("bzip2")},
    {AT_START("7z\xBC\xAF"), "is a 7-Zip archive; unpack it first"},
    {AT_START("Rar!\x1A"), "is a RAR archive; unpack it first"},
    {ANYWHERE("\0ustar"), "is a tar archive; unpack it first"},
    {AT_START("\x89PNG"), NO_CAPTURE("a PNG picture")},
    {AT_START("\xFF\xD8\xFF"), NO_CAPTURE("a JPEG picture")},
    {AT_START("GIF89a"), NO_CAPTURE("a GIF picture")},
    {AT_START("GIF87a"), NO_CAPTURE("a GIF picture")},
    {AT_START("%PDF-"), NO_CAPTURE("a PDF document")},
    {AT_START("\x7F"
              "ELF"),
     NO_CAPTURE("a program")},
    {AT_START("MZ\x90\0"), NO_CAPTURE("a program")},
    {AT_START("SQLite format 3\0"), NO_CAPTURE("a database")},
    {AT_START("\xD0\xCF\x11\xE0"), "is an Office document; save the sheet as CSV"},
    {AT_START("\xD4\xC3\xB2\xA1"), "is a pcap packet capture; export its payload as hex"},
    {AT_START("\xA1\xB2\xC3\xD4"), "is a pcap packet capture; export its payload as hex"},
    {ANYWHERE("\x4D\x3C\x2B\x1A\x01\0"), "is a pcapng packet capture; export its payload as hex"},
    {AT_START("\0\0\0\0\0\0\0\x01\x49"), "is an FST waveform; convert it with fst2vcd"},
    {AT_START("GHDLwave"), "is a GHW waveform; run GHDL with --vcd"},
    {AT_START("<SALEAE>"), "is a Saleae file that is cut short"},
    {ANYWHERE("Data save2"),
     "is a Saleae Logic 1 .logicdata file, whose layout is not public; open it in Logic 1 and "
     "choose Options > Export Data, as CSV or VCD"},
    {ANYWHERE("$enddefinitions"), "is a VCD file that is damaged at its start"},
};

/* Files that have no signature, or none that is documented. */
static const struct {
    const char *suffix;
    const char *verdict;
} suffixes[] = {
    {".logicdata", "is named as a Saleae Logic 1 file, whose layout is not public; open it in "
                   "Logic 1 and choose Options > Export Data, as CSV or VCD"},
    {".wfm", "is named as an oscilloscope's own format; save the trace as CSV"},
    {".sr", "is named as a sigrok session but is no ZIP archive, so it is damaged"},
    {".sal", "is named as a Saleae capture but is no ZIP archive, so it is damaged"},
    {".vcd", "is named as a VCD file but has no VCD header"},
    {".csv", "is named as a table but has no header row of a known export"},
    {".zip", "is named as a ZIP archive but is none, so it is damaged"},
};

typedef struct {
    size_t commands; /* prefixes that something like an opcode follows */
    size_t printable;
    size_t repeats; /* bytes equal to the one before */
    size_t values;
    size_t steps; /* bytes one above the one before, as in a table of characters */
} Statistics;

static Statistics measure(OrbBytes bytes)
{
    Statistics statistics = {0};
    bool seen[UINT8_MAX + 1] = {0};
    for (size_t i = 0; i < bytes.length; i++) {
        const uint8_t byte = bytes.data[i];
        statistics.values += !seen[byte];
        seen[byte] = true;
        statistics.printable += g_ascii_isprint(byte) || g_ascii_isspace(byte);
        if (i > 0) {
            const uint8_t before = bytes.data[i - 1];
            statistics.repeats += byte == before;
            statistics.steps += byte == before + 1;
            statistics.commands += before == COMMAND_PREFIX && byte > ' ' && byte < 0xE0;
        }
    }
    return statistics;
}

/* A host that begins with a command may go on to show anything. */
static bool may_be_damage(const OrbHead *head, const Statistics *statistics)
{
    return statistics->commands <= CHANCE_COMMANDS && *head->bytes.data != COMMAND_PREFIX;
}

static const char *judge_signature(const OrbHead *head, bool is_host_stream)
{
    const OrbBytes bytes = head->bytes;
    for (size_t i = 0; i < G_N_ELEMENTS(signatures); i++) {
        const Signature *signature = &signatures[i];
        const size_t length = MIN(signature->length, bytes.length);
        /* Printable signatures must be whole: "Dat" may well be a host's text. */
        const bool is_enough = length == signature->length ||
                               (length >= CUT_SIGNATURE_MIN && (!head->text || *bytes.data == '<'));
        if ((is_enough && memcmp(bytes.data, signature->bytes, length) == 0) ||
            (signature->anywhere && !is_host_stream &&
             memmem(bytes.data, bytes.length, signature->bytes, signature->length))) {
            return signature->verdict;
        }
    }
    return NULL;
}

static const char *judge_name(const OrbInput *input)
{
    g_autofree char *name = g_ascii_strdown(orb_input_name(input), -1);
    for (size_t i = 0; i < G_N_ELEMENTS(suffixes); i++) {
        if (g_str_has_suffix(name, suffixes[i].suffix)) {
            return suffixes[i].verdict;
        }
    }
    return NULL;
}

static size_t count_matches(const char *pattern, const char *text)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    size_t count = 0;
    for (g_regex_match(regex, text, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        count++;
    }
    return count;
}

#define NUMBER_CELL " *\"?[-+]?(0[xX])?[0-9][-+.:0-9A-Fa-fT]*\"? *"

/* Text that a program wrote for another program. A display shows words and a few readings. */
static const char *judge_text(const char *text)
{
    static const struct {
        const char *pattern;
        bool once; /* if not, half of the lines must match, and two at least */
        const char *verdict;
    } shapes[] = {
        {"^\\s*\\$(date|version|timescale|scope|var|comment|dumpvars|end)\\b", true,
         "looks like a VCD file whose header is damaged"},
        {"^(#\\d+|[01xz][!-/:-@]|b[01xz]+ \\S+)( [01xz]\\S+)*\\r?$", false,
         "looks like a VCD file without its header"},
        {"\\A\\s*(\\[\\s*)?(\\{\\s*\"|<[?!]|<html|<svg)", true, NO_CAPTURE("JSON, XML or HTML")},
        {"\\Aversion https://git-lfs", true, "is a Git LFS pointer; fetch the file that it names"},
        {"(?i)\\A\\W*time ?[[(]", true, "is a table whose header is cut short or not known"},
        {"^(.*[,;\\t|])?" NUMBER_CELL "[,;\\t|].*|^.*[,;\\t|]" NUMBER_CELL "\\r?$", false,
         "is a table, but its header row is not that of a known export"},
        {"^[^,;\\t\\n]*([,;\\t])[^ \\n][^,;\\t\\n]*\\1.*$", false,
         "is a table, but its header row is not that of a known export"},
        {"(\\b(0[xX])?[0-9A-Fa-f]{2}\\b[ ,:]+){4}|(\\\\x[0-9A-Fa-f]{2}){2}|0[xX][0-9A-Fa-f]{2}\\b|"
         "^\\W{0,2}\\d+(:\\d\\d:\\d\\d)?\\.\\d{3}",
         false, "looks like a log or a dump, but not one of a known layout"},
        {"\\b((0[xX])?[0-9A-Fa-f]{2}[ ,]+){8}|(?i)(0x|\\\\x)FE\\b|\\bFE [0-9A-F]{2}\\b", true,
         "looks like bytes written in hex, but not in a known layout"},
    };
    const size_t lines = count_matches("^.*\\S", text);
    for (size_t i = 0; i < G_N_ELEMENTS(shapes); i++) {
        const size_t count = count_matches(shapes[i].pattern, text);
        if (shapes[i].once ? count > 0 : count >= 2 && count * 2 >= lines) {
            return shapes[i].verdict;
        }
    }
    return NULL;
}

/* What tools write and no host sends, so that a file is known when it is cut short or corrupt. */
static const char *judge_tool_marks(const char *text)
{
    static const struct {
        const char *pattern;
        const char *verdict;
    } marks[] = {
        {"\\A; CSV\\b|\\AX,CH ?\\d|\\ARecord Length,|\\Aname,type\\b|\\bstart_time,",
         DAMAGED("an exported table")},
        {"^(uart|i2c)-\\d+:|^\\d+-\\d+ (UART|I.{1,2}C):", DAMAGED("sigrok's annotations")},
        {"\\bi2c_(write|read|reply|result):|-\\d+ +\\[\\d{3}\\] ", DAMAGED("an ftrace log")},
        {"^I2C>|\\[0x[0-9A-F]{2}[-+]", DAMAGED("a Bus Pirate log")},
        {"^(write|read)\\(\\d+(, \"|<)", DAMAGED("an strace log")},
        {"^[<>] \\d{4}/\\d\\d/\\d\\d ", DAMAGED("a socat log")},
        {"^0000[0-9a-f]{2,3}0:? +([0-9a-f]{4} |[0-9a-f]{2} ){2}", DAMAGED("a hex dump")},
        {"\\b(uint8_t|unsigned char) ", DAMAGED("C source")},
        {"(?i)\\b(?=\\d?[A-F])([0-9A-F]{2}[ ,]+){12}|\\b254[ ,]+(\\d{1,3}[ ,]+){4}",
         DAMAGED("a list of bytes")},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++) {
        if (count_matches(marks[i].pattern, text) > 0) {
            return marks[i].verdict;
        }
    }
    return NULL;
}

/* The start of each line of the head, which is enough to see a layout and bounds the matching. */
static char *sample_lines(const OrbHead *head)
{
    enum {
        COLUMNS = 160,
        SAMPLE_SIZE = 8192,
    };
    const char *text = head->text ? head->text : (const char *)head->bytes.data;
    const size_t length = head->text ? strlen(text) : head->bytes.length;
    GString *sample = g_string_new(NULL);
    for (size_t i = 0, column = 0; i < length && sample->len < SAMPLE_SIZE; i++) {
        column = text[i] == '\n' ? 0 : column + 1;
        if (column < COLUMNS && text[i] != '\0') {
            g_string_append_c(sample, text[i]);
        }
    }
    return g_string_free(sample, false);
}

/* Nearly as many values as chance gives, in no order, and too few prefixes for a host. */
static bool looks_random(const Statistics *statistics, size_t length)
{
    const double by_chance = 256 * (1 - exp(-(double)length / 256));
    return (double)statistics->values > 0.8 * by_chance && statistics->steps * 10 < length &&
           statistics->printable * 10 < length * 6 && statistics->commands * 40 < length;
}

/* Long runs of bytes that are no text. */
static bool looks_sampled(const Statistics *statistics, size_t length)
{
    return statistics->repeats * 4 > length * 3 && statistics->printable * 20 < length &&
           statistics->commands == 0;
}

static const char *judge_content(const OrbHead *head, const Statistics *statistics,
                                 bool has_commands)
{
    const size_t length = head->bytes.length;
    if (length >= STATISTICS_MIN && looks_random(statistics, length)) {
        return "holds compressed or random data, not display commands";
    }
    if (length >= STATISTICS_MIN && looks_sampled(statistics, length)) {
        return "looks like logic samples with no header; try --input-format binary with "
               "--sample-rate";
    }
    const OrbEncoding encoding = orb_encoding_detect(head->bytes);
    g_autofree char *sample = sample_lines(head);
    if (has_commands && !encoding.charset) {
        return may_be_damage(head, statistics) ? judge_tool_marks(sample) : NULL;
    }
    const char *verdict = judge_text(sample);
    verdict = verdict ? verdict : judge_tool_marks(sample);
    if (!verdict && (encoding.charset || encoding.mark_length > 0)) {
        return "is a Unicode text file, but not of a known capture format";
    }
    return verdict;
}

bool orb_unrecognised_may_be_raw(const OrbInput *input, const OrbHead *head,
                                 const OrbNoteSink *notes, GError **error)
{
    if (head->bytes.length == 0) {
        return orb_input_fail(input, error, "is empty");
    }
    const Statistics statistics = measure(head->bytes);
    const bool has_commands = statistics.commands * BYTES_PER_COMMAND >= head->bytes.length;
    const char *verdict = judge_signature(head, has_commands && !may_be_damage(head, &statistics));
    verdict = verdict || has_commands ? verdict : judge_name(input);
    verdict = verdict ? verdict : judge_content(head, &statistics, has_commands);
    if (verdict) {
        return orb_input_fail(input, error,
                              "%s. If it does hold the bytes sent to a display, give "
                              "--input-format raw; `orbcheck list formats` names the other formats",
                              verdict);
    }
    if (!has_commands) {
        orb_note(notes, ORB_NOTE_GUESS,
                 "the input is in no known capture format and starts with %s display commands, so "
                 "reading it as raw bytes is a guess; --input-format settles it",
                 statistics.commands ? "few" : "no");
    }
    return true;
}
