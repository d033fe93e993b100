"""Writes a host's bytes as each exporting tool would."""

from collections.abc import Callable, Iterator

Writer = Callable[[bytes], str]
BYTE_S = 10 / 19200
ADDRESS7 = 0x28


def logic1_ascii(byte: int) -> str:
    names = {0x20: "' '", 0x2C: "COMMA", 0x09: r"\t", 0x0A: r"\n", 0x0D: r"\r"}
    return names.get(byte, chr(byte) if 0x20 < byte < 0x7F else f"'{byte}'")


def logic2_ascii(byte: int) -> str:
    text = chr(byte) if 0x20 <= byte < 0x7F else f"\\x{byte:02X}" if byte else r"\0"
    return '"' + text.replace('"', '""') + '"'


Radix = Callable[[int], str]
LOGIC1: dict[str, Radix] = {
    "hex": "0x{:02X}".format,
    "decimal": str,
    "binary": lambda byte: f"0b  {byte >> 4:04b}  {byte & 15:04b}",
    "ascii": logic1_ascii,
    "ascii-hex": lambda byte: f"{logic1_ascii(byte)} (0x{byte:02X})",
}
LOGIC2: dict[str, Radix] = {
    "hex": "0x{:02X}".format,
    "decimal": str,
    "binary": "0b{:08b}".format,
    "ascii": logic2_ascii,
}


def text(*lines: str) -> str:
    return "".join(line + "\n" for line in lines)


def chunks(data: bytes, size: int) -> list[bytes]:
    return [data[start : start + size] for start in range(0, len(data), size)]


def transfers(data: bytes) -> Iterator[tuple[int, float, int, bytes]]:
    """The display shares its bus with a sensor. Gives a number, a time, an address and bytes."""
    for index, chunk in enumerate(chunks(data, 24)):
        yield 2 * index, index * 0.2, ADDRESS7, chunk
        yield 2 * index + 1, index * 0.2 + 0.1, 0x48, b"\x01\x60"


def saleae_serial(data: bytes, radix: Radix) -> str:
    rows = (f"{i * BYTE_S:.15f},{radix(byte)},," for i, byte in enumerate(data))
    return text("Time [s],Value,Parity Error,Framing Error", *rows)


def saleae_i2c(data: bytes, radix: Radix, shift: int = 1) -> str:
    rows = (
        f"{t + i / 1000:.15f},{number},{radix(address << shift)},{radix(byte)},Write,ACK"
        for number, t, address, chunk in transfers(data)
        for i, byte in enumerate(chunk)
    )
    return text("Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK", *rows)


def saleae_search(data: bytes, radix: Radix) -> str:
    rows = (f"{i * BYTE_S:.15f},Async Serial,{radix(byte)}" for i, byte in enumerate(data))
    return text("Time [s], Analyzer Name, Decoded Protocol Result", *rows)


def saleae_search_i2c(data: bytes, radix: Radix) -> str:
    rows = ["Time [s], Analyzer Name, Decoded Protocol Result"]
    for _, t, address, chunk in transfers(data):
        results = [f"Setup Write to [{radix(address << 1)}]", *map(radix, chunk)]
        rows += (f"{t + i / 1000:.15f},I2C,{result} + ACK" for i, result in enumerate(results))
    return text(*rows)


def saleae_table(data: bytes, radix: Radix) -> str:
    rows = ['name,type,start_time,duration,"data","error"']
    for i, byte in enumerate(data):
        rows.append(f'"GPS","data",{i * BYTE_S:.9f},0.000082464,{radix(0x41 + i % 7)},')
        rows.append(f'"Async Serial","data",{i * BYTE_S:.9f},{9.5 / 19200:.9f},{radix(byte)},')
    return text(*rows)


def saleae_table_i2c(data: bytes, radix: Radix) -> str:
    rows = ['name,type,start_time,duration,"ack","address","read","data"']
    for _, t, address, chunk in transfers(data):
        rows.append(f'"I2C","start",{t:.9f},2e-08,,,,')
        rows.append(f'"I2C","address",{t + 1e-5:.9f},0.00008,true,{radix(address)},false,')
        for i, byte in enumerate(chunk, 1):
            rows.append(f'"I2C","data",{t + i / 1000:.9f},0.00008,true,,,{radix(byte)}')
        rows.append(f'"I2C","stop",{t + 0.05:.9f},2e-08,,,,')
    return text(*rows)


def pulseview_uart(data: bytes) -> str:
    bits = (
        f"{100 * i + 10 * bit + 10}-{100 * i + 10 * bit + 20} UART: TX bits: {byte >> bit & 1}"
        for i, byte in enumerate(data)
        for bit in range(8)
    )
    values = (f"{100 * i + 10}-{100 * i + 90} UART: TX: {byte:02X}" for i, byte in enumerate(data))
    return text(*bits, *values)


def i2c_annotations(data: bytes) -> Iterator[str]:
    for _, _, address, chunk in transfers(data):
        yield from ("Start", "Write", f"Address write: {address:02X}", "ACK")
        for byte in chunk:
            yield from (f"Data write: {byte:02X}", "ACK")
        yield "Stop"


def pulseview_i2c(data: bytes) -> str:
    notes = enumerate(i2c_annotations(data))
    return text(*sorted(f"{9 * i}-{9 * i + 9} I²C: Address/Data: {note}" for i, note in notes))


def sniff(data: bytes, prefix: str) -> str:
    return "".join(
        "[" + "".join(f"{prefix}{byte:02X}+" for byte in (address << 1, *chunk)) + "]"
        for _, _, address, chunk in transfers(data)
    )


def ftrace(data: bytes) -> str:
    rows = ["# tracer: nop"]
    for _, t, address, chunk in transfers(data):
        start = f"    LCDd-17  [001] ..... {t + 90:.6f}:"
        message = f"a={address:03x} f=0000 l={len(chunk)} [{chunk.hex('-')}]"
        rows += (f"{start} i2c_write: i2c-1 #0 {message}", f"{start} i2c_result: i2c-1 n=1 ret=1")
    return text(*rows)


def listed(data: bytes, spelling: str, separator: str) -> str:
    return text(*(separator.join(map(spelling.format, row)) for row in chunks(data, 12)))


def c_array(data: bytes) -> str:
    items = (f"'{chr(byte)}'" if chr(byte).isalnum() and byte < 128 else hex(byte) for byte in data)
    return text("static const char frame[] = { /* 1 frame */", ", ".join(items), "};")


def in_each_radix(name: str, writer: Callable[[bytes, Radix], str], radixes: dict[str, Radix]):
    return {
        f"{name}:{label}": lambda data, radix=radix: writer(data, radix)
        for label, radix in radixes.items()
    }


# Each key starts with the name of the format that must be recognised.
WRITERS: dict[str, Writer] = {
    **in_each_radix("saleae-serial", saleae_serial, LOGIC1),
    **in_each_radix("saleae-i2c", saleae_i2c, LOGIC1),
    **in_each_radix("saleae-search", saleae_search, LOGIC1),
    **in_each_radix("saleae-search:i2c", saleae_search_i2c, LOGIC1),
    **in_each_radix("saleae-table", saleae_table, LOGIC2),
    **in_each_radix("saleae-table:i2c", saleae_table_i2c, LOGIC2),
    "saleae-i2c:7-bit": lambda data: saleae_i2c(data, LOGIC1["hex"], shift=0),
    "saleae-search:bare": lambda data: saleae_search(data, logic1_ascii).split("\n", 1)[1],
    "sigrok-annotations:uart": lambda data: text(*(f"uart-1: {byte:02X}" for byte in data)),
    "sigrok-annotations:i2c": lambda data: text(*(f"i2c-1: {x}" for x in i2c_annotations(data))),
    "sigrok-annotations:pulseview-uart": pulseview_uart,
    "sigrok-annotations:pulseview-i2c": pulseview_i2c,
    "bus-pirate": lambda data: text("I2C>(2)", "Any key to exit", sniff(data, "0x")),
    "bus-pirate:pigpio": lambda data: sniff(data, "").replace("]", "]\n"),
    "ftrace": ftrace,
    "hex": lambda data: listed(data, "{:02X}", " "),
    "hex:0x": lambda data: listed(data, "0x{:02x}", ", "),
    "hex:escapes": lambda data: listed(data, "\\x{:02x}", ""),
    "hex:run": bytes.hex,
    "decimal": lambda data: listed(data, "{}", ","),
    "c-array": c_array,
}
