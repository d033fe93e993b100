#include "tests/support/transcript.h"

#include <criterion/criterion.h>

#define SERIAL "Time [s],Value,Parity Error,Framing Error\n"
#define I2C "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n"
#define SEARCH "Time [s], Analyzer Name, Decoded Protocol Result\n"
#define TABLE "name,type,start_time,duration,\"data\",\"error\"\n"
#define I2C_TABLE "name,type,start_time,duration,\"ack\",\"address\",\"read\",\"data\"\n"

Test(saleae_serial, reads_the_spellings_of_the_ascii_radix)
{
    assert_reads(
        SERIAL "0,5,,\n1,'5',,\n2,' ',,\n3,\\r,,\n4,COMMA,,\n5,\",,\n6,,,\n7,,,,\n8,\\,,\n9,',,\n",
        .format = "saleae-serial", .events = "35 05 20 0D 2C 22 20 2C 5C 27");
    assert_reads(SERIAL "0,'254' (0xFE),,\n1,( (0x28),,\n2,, (0x2C),,Error\n",
                 .events = "FE 28 2C!f");
    assert_reads(SERIAL "0,0b  1111  1110,,\n1,0b01011000,,\n", .events = "FE 58");
}

Test(saleae_serial, gives_line_errors_and_times)
{
    assert_reads(SERIAL "-9.85e-005,0x00,,Error\n0.5,0x01,Error,\n", .times = true,
                 .events = "@-9.85e-05 00!f @0.5 01!p");
    assert_reads(
        SERIAL
        "2022-06-24T23:59:59.999999999+00:00,0xFE,,\n2022-06-25T00:00:00.000000001+00:00,0x58,,\n",
        .times = true, .events = "@0 FE @2e-09 58");
    assert_reads("Time [s],Packet ID,Address,Data,Framing Error\n0,0,0x01,0x41,\n", .events = "41");
}

Test(saleae_serial, says_when_single_digits_leave_the_radix_open)
{
    assert_reads(SERIAL "0,1,,\n1,2,,\n", .events = "31 32",
                 .note = "ascii or decimal, and ascii is a guess; --radix");
    assert_reads(SERIAL "0,1,,\n1,2,,\n", .options.radix = ORB_RADIX_DECIMAL, .events = "01 02");
    assert_reads(SERIAL "0,1,,\n1,254,,\n", .events = "01 FE");
    assert_reads(SERIAL "0,1,,\n1,A,,\n", .events = "31 41");
}

Test(saleae_serial, the_last_row_of_a_long_file_settles_the_radix)
{
    g_autoptr(GString) text = g_string_new(SERIAL);
    g_autoptr(GString) events = g_string_new(NULL);
    for (int i = 0; i < 20000; i++) {
        g_string_append_printf(text, "%d,%d,,\n", i, i % 10);
        g_string_append_printf(events, "%02X ", i % 10);
    }
    assert_reads(g_string_append(text, "20000,254,,\n")->str,
                 .events = g_string_append(events, "FE")->str);
}

Test(saleae_serial, gives_what_precedes_damage)
{
    assert_reads(SERIAL "0,0x41,,\n1,0x4G,,\n", .events = "41",
                 .error = "in: line 3: \"0x4G\" is not");
    assert_reads(SERIAL "0,0x41,,\n1,0x4", .events = "41", .error = "line 3");
    assert_reads(SERIAL "0,A,,\n1,", .events = "41", .error = "line 3");
    assert_reads(SERIAL "0,0x41,,\n1,7,,\n", .events = "41",
                 .error = "in hex, the radix of the rows above");
    assert_reads(SERIAL "0,0x41,,\n1,0x1FF,,\n", .events = "41", .error = "8 bits");
    assert_reads(SERIAL "0,0x41,,\nsoon,0x42,,\n", .events = "41", .error = "not a time");
    assert_reads(SERIAL "1,0x41,,\n0,0x42,,\n", .events = "41", .error = "backwards");
}

Test(saleae_i2c, rebuilds_transfers)
{
    assert_reads(
        I2C
        "0,0,0x50,0xFE,Write,ACK\n1,0,0x50,0x37,Write,ACK\n2,1,0x50,0x41,Write,Missing ACK/NAK\n"
        "3,,0xA0,,Write,NAK\n4,,0xA0,,Write,NAK\n5,,0x51,0x2B,Read,NAK\n",
        .format = "saleae-i2c", .events = "W50 FE 37 . W50 41? . WA0- . WA0- . R51 2B- .");
}

Test(saleae_i2c, the_radix_applies_to_the_address)
{
    assert_reads(I2C "0,0,4,1,Write,ACK\n1,1,5,'12',Read,ACK\n", .events = "W34 31 . R35 0C .");
    assert_reads(I2C "0,0,4,1,Write,ACK\n1,1,5,12,Read,ACK\n", .events = "W04 01 . R05 0C .");
    assert_reads(I2C "0,0,(,,Write,ACK\n1,0,(,,,Write,ACK\n", .events = "W28 20 2C .");
    assert_reads(I2C "0,0,0x28,0x41,Write,ACK\n1,0,0x28,0x42,Wri", .events = "W28 41 .",
                 .error = "line 3");
}

Test(saleae_search, separates_analyzers)
{
    assert_reads(SEARCH "0,Host,'254'\n1,SPI,MOSI: 0x01;  MISO: 0x02\n2,Host,'0' (framing error)\n"
                        "3,Bus,Setup Write to ['P' (0x50)] + ACK\n4,Bus,+ (0x2B) + "
                        "NAK\n5,Host,+\n6,Host,( (parity error)\n",
                 .format = "saleae-search", .note = "line 3: a result that is neither",
                 .events = "{Host} FE 00!f {Bus} W50 2B- {Host} 2B 28!p {Bus} .");
    assert_reads(SEARCH "0,SPI,MOSI: 0x01;  MISO: 0x02\n", .error = "no row");
}

Test(saleae_search, needs_no_header)
{
    assert_reads("0.062163420000000,Async Serial,b\n0.062253018000000,Async Serial,COMMA\n",
                 .format = "saleae-search", .events = "{Async Serial} 62 2C");
    assert_reads("0.0621~3420000000,Async Serial,b\n0.062253018000000,Async Serial,l\n",
                 .events = "{Async Serial} 6C", .note = "rows above");
    assert_reads("```\n0e+00,Async Serial,254.0\n```\n", .events = "{Async Serial} FE");
}

Test(saleae_table, each_analyzer_has_its_own_radix)
{
    assert_reads(TABLE "\"A\",\"data\",0,1e-3,7,\n\"B\",\"data\",1,1e-3,\"7\",\"framing\"\n\"A\","
                       "\"data\",2,1e-3,-2,\"parity\"\n",
                 .format = "saleae-table", .events = "{A} 07 {B} 37!f {A} FE!p");
}

Test(saleae_table, reads_awkward_characters)
{
    assert_reads(
        TABLE
        "\"A\",\"data\",0,1,\"\\0\",\n\"A\",\"data\",1,1,\"\\xFE\",\n\"A\",\"data\",2,1,\"\"\"\",\n"
        "\"A\",\"data\",3,1,\"\"\",\n\"A\",\"data\",4,1,\",\",\n\"A\",\"data\",5,1,\"\n\",\n\"A\","
        "\"data\",6,1,\"\\\",\n",
        .events = "{A} 00 FE 22 22 2C 0A 5C");
}

Test(saleae_table, reads_i2c_with_a_repeated_start)
{
    assert_reads(
        I2C_TABLE
        "I,start,1,0,,,,\nI,address,2,1,true,0x28,false,\nI,data,3,1,true,,,0xFE\n"
        "I,start,4,0,,,,\nI,address,5,1,TRUE,0x28,TRUE,\nI,data,6,1,false,,,0x2B\nI,stop,7,0,,,,\n",
        .times = true, .events = "{I} @1 W28 @3 FE @4 R28 @6 2B- @7 .");
}

/* PCM2Wav-py issue 5: an importer that counted columns broke when Logic 2 changed them. */
Test(saleae_table, finds_columns_by_name)
{
    assert_reads("\"channel\",\"data\",remark,duration,type,start_time,name\n"
                 "1,-20000,x,1,data,0,I2S\n,0xFE,y,1,data,1,Serial\n,0x58,z,1,data,2,Serial\n",
                 .events = "{Serial} FE 58", .note = "line 2: a row that is neither");
    assert_reads("start_time,data\n0,0xFE\n", .events = "FE");
    assert_reads("name,data\nA,0xFE\n", .events = "{A} FE");
    assert_reads("name,start_time\nA,0\n", .error = "no \"data\" column");
    assert_reads("name,type,start_time,duration,\"channel\",\"data\"\nI2S,data,0,1,0,17\n",
                 .events = "", .error = "no row");
    assert_reads(TABLE, .format = "saleae-table", .events = "");
}

Test(saleae_table, notices_a_search_filter)
{
    assert_reads(
        "start_time,data\n0,0x37\n1,0x37\n9,0x37\n20,0x37\n21,0x37\n40,0x37\n50,0x37\n70,0x37\n",
        .events = "37 37 37 37 37 37 37 37 gap", .note = "search filter");
    assert_reads(
        "start_time,data\n0,0x55\n1,0x55\n2,0x55\n3,0x55\n4,0x55\n5,0x55\n6,0x55\n7,0x55\n",
        .events = "55 55 55 55 55 55 55 55");
    assert_reads(I2C_TABLE "I,data,3,1,true,,,0xFE\n", .events = "{I} gap", .note = "filtered out");
}
