#include "tests/support/transcript.h"

#include <criterion/criterion.h>

Test(annotations, sorts_an_export_that_goes_row_by_row)
{
    assert_reads(
        "10-20 I²C: Bits: 1\n80-90 I²C: Address/Data: Read\n190-190 I²C: Address/data: Stop\n"
        "10-80 I²C: Address/Data: Address read: 28\n100-180 I²C: Address/Data: Data read: 2B\n"
        "90-100 I²C: Address/Data: ACK\n180-190 I²C: Address/Data: NACK\n5-5 I²C: Address/Data: "
        "Start\n",
        .format = "sigrok-annotations", .events = "{I²C} R28 2B- .");
    assert_reads("300-380 UART: RX: 2B\n10-20 UART: TX bits: 1\n10-90 UART: TX: FE\n110-190 UART: "
                 "TX data: 37\n"
                 "190-200 UART: TX warnings: Frame error\n",
                 .options.sample_rate = 10, .times = true,
                 .events = "{UART.TX} @0 FE @10 37!f {UART.RX} @29 2B");
}

Test(annotations, tells_bits_from_values)
{
#define BITS                                                                                       \
    "uart-1: Start bit\nuart-1: 1\nuart-1: 0\nuart-1: 0\nuart-1: 0\nuart-1: 0\nuart-1: "           \
    "0\nuart-1: 0\nuart-1: 0\n"
    assert_reads(BITS "uart-1: FE\nuart-1: Stop bit\n", .events = "{uart-1} FE");
    assert_reads(BITS "uart-1: 1\nuart-1: Stop bit\n" BITS "uart-1: 254\n",
                 .events = "{uart-1} 01 FE");
    assert_reads("uart-1: [FE]\nuart-1: 0\nuart-1:  \nuart-1: :\n",
                 .events = "{uart-1} FE 30 20 3A");
    assert_reads("uart-1: 31\nuart-1: 32\n", .events = "{uart-1} 31 32", .note = "--radix");
}

Test(annotations, tells_framing_errors_from_noise_and_breaks)
{
    assert_reads("uart-1: 4A\nuart-1: Frame error\nuart-1: Stop bit\nuart-1: Frame error\n"
                 "uart-1: 00\nuart-1: Frame error\nuart-1: Stop bit\nuart-1: Break condition\n"
                 "uart-1: 4B\nuart-1: Parity error\n",
                 .events = "{uart-1} 4A!f noise break 4B!p");
    assert_reads("10-90 uart-1: 00\n90-100 uart-1: Frame error\n0-300 uart-1: Break "
                 "condition\n410-490 uart-1: FE\n",
                 .events = "{uart-1} break FE");
}

Test(annotations, skips_stacked_decoders_and_stops_at_damage)
{
    assert_reads("i2c-1: Address write: 28\neeprom24xx-1: Control word\ni2c-1: Data write: "
                 "FE\ni2c-1: Data write: 5",
                 .events = "{i2c-1} W28? FE?", .error = "line 4");
    assert_reads("uart-1: FE\nuart-1: 254\n", .events = "{uart-1} FE", .error = "line 2");
    assert_reads("uart-1: FE\nu~~t-1: 58\n", .events = "{uart-1} FE", .error = "line 2");
    assert_reads("uart-1: FE\nua", .events = "{uart-1} FE", .error = "line 2");
}
