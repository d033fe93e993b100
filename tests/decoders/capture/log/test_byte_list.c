#include "tests/support/transcript.h"

#include <criterion/criterion.h>

Test(byte_list, reads_hex_as_people_write_it)
{
    static const char *const spellings[] = {
        "FE 47 01 0A",
        "fe,47,01,0a,",
        "0xFE, 0x47, 0x1, 0xa",
        "\\xFE\\x47\\x01\\x0A",
        "\\xfe \\x47 \\x01 \\x0a",
        "$FE $47 $01 $0A",
        "0FEh, 47h, 01H, 0Ah",
        "FE47010A",
        "0xFE47010A",
        "0xFE0x470x010x0A",
        "fe47 010a",
        "FE-47-01-0A",
        "fe:47:01:0a",
        "FE 47 1 A",
        "[FE][47][01][0A]",
        "FE;47;01;0A",
        "FE\t47\n\n01\u00A00A\n",
        "FE 47 # go to 12 34\n01 /* column\n 11 */ 0A // row",
        "FE 47 ; move\n01 0A (column and row)",
        "My capture of 3 May\n```\nFE 47 01 0A\n```\n",
        "Sent 4 bytes: FE 47 01 0A",
        "port.write(b'\\xfeG\\x01\\n')",
        "12:30:01.123 -> FE 47\n[12:30:02] 01 0A",
        "11111110 01000111 00000001 00001010",
        "0b11111110 'G' 0x01 0x0A",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(spellings); i++) {
        assert_reads(spellings[i], .format = "hex", .events = "FE 47 01 0A");
    }
    assert_reads("\\xFEXHi, A", .events = "FE 58 48 69 2C 20 41");
}

Test(byte_list, numbers_in_a_title_are_not_bytes)
{
    assert_reads("2024-05-01 bench log\nDate: 2024-05-01\nUnit = 12\nClear: FE 58\n",
                 .events = "FE 58");
    assert_reads("2024-05-01 12:30:01 > FE 58\n", .events = "FE 58");
    assert_reads("FE 58\nUnit: 12\n", .events = "FE 58", .error = "line 2");
}

Test(byte_list, reads_directions)
{
    assert_reads("> FE 37\n< 2B\n  2C\nFE 36 < 10\nRX: 41\nTX: 42",
                 .events = "FE 37 < 2B 2C > FE 36 < 10 41 > 42");
}

Test(byte_list, reads_decimal_lists)
{
    assert_reads("254 88 10", .format = "decimal", .events = "FE 58 0A");
    assert_reads("data = bytes([72, 254, 88])", .format = "decimal", .events = "48 FE 58");
    assert_reads("[-2, 88]", .format = "decimal", .events = "FE 58");
    assert_reads("0xFE, 88, 10", .events = "FE 58 0A", .note = "--radix");
    assert_reads("72,101,108,108,111", .events = "48 65 6C 6C 6F", .note = "--input-format");
    assert_reads("48 65 79 21", .events = "48 65 79 21", .note = "--radix");
    assert_reads("48 65", .options.format = "decimal", .events = "30 41");
}

Test(byte_list, reads_only_the_initializers_of_source_code)
{
    assert_reads("#include <stdint.h>\n// 1 = {2}\nconst uint8_t a[12] PROGMEM =\n{ 0xFE, 88, /* "
                 "1, */ 'H', '\\n', ',', '}',\n"
                 "  010, (char)0x00FEu, -1, 0b11 };\nunsigned int a_len = 41;\nconst char *b = "
                 "\"\\376X\" \"!\";\n",
                 .format = "c-array", .events = "FE 58 48 0A 2C 7D 08 FE FF 03 FE 58 21");
    assert_reads("char a[] = {0xFE, CLEAR};", .events = "FE", .error = "\"CLEAR};\" is not a byte");
    assert_reads("char a[] = {0xFE, 0x158};", .events = "FE", .error = "line 1");
    assert_reads("char a[] = {0xFE,\n0x58,", .events = "FE 58",
                 .error = "line 2: the file ends inside an array");
}

Test(byte_list, gives_what_precedes_damage)
{
    assert_reads("FE 58\n48 6G 21\n", .events = "FE 58 48",
                 .error = "line 2: \"6G 21\" is not a byte");
    assert_reads("254 88 72 105\n300\n", .events = "FE 58 48 69", .error = "line 2");
    assert_reads("FE 58 4A 254", .events = "FE 58 4A", .error = "byte 4 of the line is in decimal");
    assert_reads("FE 58 48 69 2", .events = "FE 58 48 69", .error = "ends inside a byte");
    assert_reads("FE 5G 48 69 21 22 23 24 25\n", .error = "in: ");
}

Test(byte_list, reads_a_few_bytes_that_are_plainly_hex)
{
    assert_reads("3F 58\n", .format = "hex", .events = "3F 58", .note = "guess");
    assert_reads("c3 be 58", .format = "hex", .events = "C3 BE 58", .note = "guess");
    assert_reads("0x3F, 0x58", .format = "hex", .events = "3F 58", .note = "guess");
    assert_reads("> FF\n", .format = "hex", .events = "FF", .note = "guess");
}

Test(byte_list, leaves_display_text_alone)
{
    static const char *const texts[] = {
        "cafe",       "DEAD BEEF",    "12:30:45",      "2024-05-17",    "21.5 22.0 23.5 24.0",
        "1234567890", "100",          "254 rpm",       "FEED",          "Temp: 45 46 47 48",
        "A B C D",    "'one' 'two'",  "192.168.1.254", "Mode = {auto}", "[OK] write(1)",
        "0000 0000",  "000000 12 km", "12 34 56 78",   "25 C",          "AB CD",
        "3F",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        assert_reads(texts[i], .format = "raw", .note = "raw bytes is a guess");
    }
}
