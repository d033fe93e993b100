/* Mistakes that firmware makes with keys, buffers, locks, memory, timers and 1-Wire. */
#include "harness/simulator/fault.h"

#include <string.h>

static void resynchronise(OrbSimulator *simulator, uint8_t byte)
{
    if (byte == ORB_PREFIX) {
        simulator->parser.pending_length = 0;
    }
}

static void shrink_key_buffer(OrbSimulator *simulator, G_GNUC_UNUSED const OrbFault *fault)
{
    simulator->variant.model.key_buffer_size = 9;
}

static void grow_key_buffer(OrbSimulator *simulator, G_GNUC_UNUSED const OrbFault *fault)
{
    simulator->variant.model.key_buffer_size = 11;
}

static void drop_more_flag(OrbSimulator *simulator, G_GNUC_UNUSED const OrbFault *fault)
{
    simulator->keypad.rules.more_flag = 0;
}

static void flag_every_key(OrbFaultStep *step)
{
    GByteArray *reply = step->simulator->reply;
    if (reply->len && reply->data[0]) {
        reply->data[0] |= ORB_KEY_MORE_FLAG;
    }
}

static void put_newest_key_first(OrbFaultStep *step)
{
    OrbKeypad *keypad = &step->simulator->keypad;
    if (keypad->buffered) {
        const uint8_t newest = keypad->buffer[keypad->buffered - 1];
        memmove(keypad->buffer + 1, keypad->buffer, keypad->buffered - 1);
        keypad->buffer[0] = newest;
    }
}

static void cross_last_keys(OrbSimulator *simulator, G_GNUC_UNUSED const OrbFault *fault)
{
    OrbKey *last = &simulator->variant.keys[simulator->variant.model.key_count - 1];
    const uint8_t code = last->code;
    last->code = last[-1].code;
    last[-1].code = code;
}

static void halve_debounce(OrbSimulator *simulator, G_GNUC_UNUSED const OrbFault *fault)
{
    simulator->keypad.rules.tick_ns /= 2;
}

static void lengthen_debounce(OrbSimulator *simulator, G_GNUC_UNUSED const OrbFault *fault)
{
    simulator->keypad.rules.tick_ns += simulator->keypad.rules.tick_ns / 2;
}

static void repeat_without_delay(OrbSimulator *simulator, G_GNUC_UNUSED const OrbFault *fault)
{
    simulator->keypad.rules.repeat_delay_us = simulator->keypad.rules.repeat_period_us;
}

static void repeat_fast(OrbSimulator *simulator, G_GNUC_UNUSED const OrbFault *fault)
{
    simulator->keypad.rules.repeat_period_us /= 2;
}

static void release_as_press(OrbFaultStep *step)
{
    memcpy(step->display->key_codes.up, step->display->key_codes.down, ORB_MAX_KEYS);
}

/* Changes one byte of each search packet to `(byte & keep) ^ flip`. */
static void alter_search_packets(OrbFaultStep *step, size_t offset, uint8_t keep, uint8_t flip)
{
    GByteArray *reply = step->simulator->reply;
    for (; step->arguments[0] == ORB_ONE_WIRE_SEARCH && offset < reply->len;
         offset += ORB_ONE_WIRE_SEARCH_PACKET_BYTES) {
        reply->data[offset] = (reply->data[offset] & keep) ^ flip;
    }
}

static void spoil_crc(OrbFaultStep *step)
{
    alter_search_packets(step, ORB_ONE_WIRE_SEARCH_PACKET_BYTES - 1, UINT8_MAX, 0x5A);
}

static void pass_every_crc(OrbFaultStep *step)
{
    alter_search_packets(step, ORB_ONE_WIRE_SEARCH_PACKET_BYTES - 1, 0, 0);
}

static void mark_each_packet_last(OrbFaultStep *step)
{
    alter_search_packets(step, ORB_ONE_WIRE_LENGTH_OFFSET, ORB_ONE_WIRE_MORE_FLAG - 1, 0);
}

static void find_first_only(OrbFaultStep *step)
{
    GByteArray *reply = step->simulator->reply;
    if (step->arguments[0] == ORB_ONE_WIRE_SEARCH &&
        reply->len > ORB_ONE_WIRE_SEARCH_PACKET_BYTES) {
        g_byte_array_set_size(reply, ORB_ONE_WIRE_SEARCH_PACKET_BYTES);
        mark_each_packet_last(step);
    }
}

static bool has_locks(const OrbModel *model, G_GNUC_UNUSED const OrbFault *fault)
{
    return orb_setting_exists(model, ORB_SETTING_LOCK);
}

static bool has_lock_of_its_own(const OrbModel *model, const OrbFault *fault)
{
    const OrbDisplay locked = {.settings[ORB_SETTING_LOCK] = ~(uint32_t)ORB_LOCK_COMMANDS};
    /* The manuals say that the display lock stops new information, which clearing is not. */
    return has_locks(model, fault) && fault->command->action != ORB_ACTION_CLEAR_SCREEN &&
           orb_display_lock_against(&locked, fault->command->action);
}

static void lift_specific_locks(OrbFaultStep *step)
{
    step->display->settings[ORB_SETTING_LOCK] &= ORB_LOCK_COMMANDS;
}

static void lift_command_lock(OrbFaultStep *step)
{
    step->display->settings[ORB_SETTING_LOCK] &= ~(uint32_t)ORB_LOCK_COMMANDS;
}

static void restore_locks(OrbFaultStep *step)
{
    if (!step->token.command || step->token.command->action != ORB_ACTION_SET_LOCK ||
        step->effects & ORB_EFFECT_REFUSED) {
        step->display->settings[ORB_SETTING_LOCK] = step->earlier.settings[ORB_SETTING_LOCK];
    }
}

static void accept_any_key(OrbFaultStep *step)
{
    step->arguments[0] = (uint8_t)step->token.command->arguments[0].min;
    step->arguments[1] = (uint8_t)step->token.command->arguments[1].min;
}

static void add_to_lock(OrbFaultStep *step)
{
    if (step->arguments[2]) {
        step->arguments[2] |= (uint8_t)step->display->settings[ORB_SETTING_LOCK];
    }
}

static void count_seconds(OrbFaultStep *step)
{
    step->display->timer_left_us /= G_TIME_SPAN_MINUTE / G_TIME_SPAN_SECOND;
}

static void stop_timer(OrbFaultStep *step)
{
    step->display->timer_left_us = 0;
}

static void keep_timer(OrbFaultStep *step)
{
    if (step->arguments[0] == 0) {
        step->display->timer_left_us = step->earlier.timer_left_us;
    }
}

static void switch_others_off(OrbFaultStep *step)
{
    step->display->settings[ORB_SETTING_OUTPUTS] = 0;
}

static void apply_startup_outputs(OrbFaultStep *step)
{
    step->display->settings[ORB_SETTING_OUTPUTS] =
        step->display->memory.settings[ORB_SETTING_OUTPUTS];
}

static void unseal_serial_number(OrbFaultStep *step)
{
    step->display->memory.serial_number_set = false;
}

static void defer_baud(OrbFaultStep *step)
{
    step->display->settings[ORB_SETTING_BAUD] = step->earlier.settings[ORB_SETTING_BAUD];
}

static void defer_address(OrbFaultStep *step)
{
    step->display->settings[ORB_SETTING_ADDRESS] = step->earlier.settings[ORB_SETTING_ADDRESS];
}

static void invert_default_scroll(OrbSimulator *simulator, G_GNUC_UNUSED const OrbFault *fault)
{
    simulator->variant.model.default_scroll = !simulator->variant.model.default_scroll;
}

static bool has_override(const OrbModel *model, G_GNUC_UNUSED const OrbFault *fault)
{
    return model->has_manual_override;
}

static void remove_override(OrbSimulator *simulator, G_GNUC_UNUSED const OrbFault *fault)
{
    simulator->variant.model.has_manual_override = false;
}

static bool has_sized_buffer(const OrbModel *model, G_GNUC_UNUSED const OrbFault *fault)
{
    return model->buffer_size > 0;
}

static void shrink_buffer(OrbSimulator *simulator, G_GNUC_UNUSED const OrbFault *fault)
{
    simulator->variant.model.buffer_size--;
}

static void shrink_i2c_buffer(OrbSimulator *simulator, G_GNUC_UNUSED const OrbFault *fault)
{
    simulator->variant.model.i2c_reply_buffer_size = 15;
}

static void swap_flow_signals(OrbSimulator *simulator, G_GNUC_UNUSED const OrbFault *fault)
{
    const uint8_t full = simulator->almost_full_signal;
    simulator->almost_full_signal = simulator->almost_empty_signal;
    simulator->almost_empty_signal = full;
}

static void warn_late(OrbFaultStep *step)
{
    step->arguments[0] = (uint8_t)(MAX(step->arguments[0], 1) - 1);
}

const OrbFaultKind orb_firmware_faults[] = {
    {"prefix-resynchronises", "FE among a command's arguments starts a new command.",
     .on_byte = resynchronise},
    {"key-buffer-9", "The key buffer holds 9 keys.", ORB_FAULT_ON(POLL_KEY),
     .plant = shrink_key_buffer},
    {"key-buffer-11", "The key buffer holds 11 keys.", ORB_FAULT_ON(POLL_KEY),
     .plant = grow_key_buffer},
    {"key-flag-missing", "A polled key never says that more wait.", ORB_FAULT_ON(POLL_KEY),
     .plant = drop_more_flag},
    {"key-flag-stuck", "A polled key always says that more wait.", ORB_FAULT_ON(POLL_KEY),
     .after = flag_every_key},
    {"key-order-reversed", "Polling gives the newest key first.", ORB_FAULT_ON(POLL_KEY),
     .before = put_newest_key_first},
    {"keys-crossed", "The last two keys have each other's codes.", ORB_FAULT_ON(POLL_KEY),
     .plant = cross_last_keys},
    {"key-up-as-down", "A release sends the key-down code.", ORB_FAULT_ON(SET_REPEAT),
     .after = release_as_press},
    {"debounce-short", "The debounce time is half of what was set.", ORB_FAULT_ON(SET_DEBOUNCE),
     .plant = halve_debounce},
    {"debounce-long", "The debounce time is half as long again.", ORB_FAULT_ON(SET_DEBOUNCE),
     .plant = lengthen_debounce},
    {"repeat-no-delay", "A held key repeats without the half-second pause.",
     ORB_FAULT_ON(SET_REPEAT), .interface = ORB_INTERFACE_SERIAL, .plant = repeat_without_delay},
    {"repeat-fast", "A held key repeats ten times a second.", ORB_FAULT_ON(SET_REPEAT),
     .interface = ORB_INTERFACE_SERIAL, .plant = repeat_fast},
    {"wrong-crc", "A 1-Wire search calls a valid address damaged.", ORB_FAULT_ON(ONE_WIRE),
     .after = spoil_crc},
    {"crc-unchecked", "A 1-Wire search calls a damaged address valid.", ORB_FAULT_ON(ONE_WIRE),
     .after = pass_every_crc},
    {"search-flag-missing", "No 1-Wire search packet says that more follow.",
     ORB_FAULT_ON(ONE_WIRE), .after = mark_each_packet_last},
    {"search-first-only", "A 1-Wire search stops at the first device.", ORB_FAULT_ON(ONE_WIRE),
     .after = find_first_only},
    {"leaking-lock", "gets past the lock that covers it", .scope = ORB_FAULT_PER_COMMAND,
     .applies = has_lock_of_its_own, .before = lift_specific_locks, .after = restore_locks},
    {"leaking-text-lock", "Text gets past the display lock.", .on_text = true, .applies = has_locks,
     .before = lift_specific_locks, .after = restore_locks},
    {"leaking-command-lock", "Commands get past the command lock.", .applies = has_locks,
     .before = lift_command_lock, .after = restore_locks},
    {"lock-key-unchecked", "A lock is set without the key bytes F5 A0.", ORB_FAULT_ON(SET_LOCK),
     .before = accept_any_key},
    {"lock-accumulates", "A new lock level adds to the old one.", ORB_FAULT_ON(SET_LOCK),
     .before = add_to_lock},
    {"timer-in-seconds", "The display timer counts seconds.", ORB_FAULT_ON(DISPLAY_ON),
     .after = count_seconds},
    {"timer-stuck", "The display timer never ends.", ORB_FAULT_ON(DISPLAY_ON), .after = stop_timer},
    {"timer-not-cancelled", "Display On with no time leaves an earlier timer running.",
     ORB_FAULT_ON(DISPLAY_ON), .after = keep_timer},
    {"outputs-exclusive", "Switching an output on switches the others off.",
     ORB_FAULT_ON(OUTPUT_ON), .before = switch_others_off},
    {"startup-output-at-once", "A startup state reaches the outputs at once.",
     ORB_FAULT_ON(SAVE_STARTUP_OUTPUT), .after = apply_startup_outputs},
    {"serial-number-rewritable", "The serial number can be set again.",
     ORB_FAULT_ON(WRITE_SERIAL_NUMBER), .before = unseal_serial_number},
    {"baud-deferred", "A new baud rate waits for a power cycle.", ORB_FAULT_ON(SET_BAUD),
     .interface = ORB_INTERFACE_SERIAL, .after = defer_baud},
    {"address-deferred", "A new I2C address waits for a power cycle.", ORB_FAULT_ON(SET_ADDRESS),
     .after = defer_address},
    {"default-scroll-inverted", "The factory setting of auto scroll is inverted.",
     .plant = invert_default_scroll},
    {"override-ignored", "The manual override does nothing.", .applies = has_override,
     .plant = remove_override},
    {"buffer-short", "The receive buffer is one byte short.", .applies = has_sized_buffer,
     .plant = shrink_buffer},
    {"i2c-buffer-15", "The I2C reply buffer holds 15 bytes.", ORB_FAULT_ON(ROUTE_REPLIES),
     .interface = ORB_INTERFACE_I2C, .plant = shrink_i2c_buffer},
    {"flow-signals-swapped", "Almost full is FF and almost empty is FE.",
     ORB_FAULT_ON(FLOW_CONTROL_ON), .plant = swap_flow_signals},
    {"flow-warning-late", "Almost full comes one byte late.", ORB_FAULT_ON(FLOW_CONTROL_ON),
     .before = warn_late},
    {0},
};
