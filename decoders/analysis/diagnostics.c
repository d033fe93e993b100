#include "decoders/analysis/diagnostics.h"

#include "decoders/support/error.h"
#include "decoders/support/text.h"

static const OrbCodeInfo codes[ORB_CODE_COUNT] = {
    [ORB_CODE_UNKNOWN_COMMAND] = {"unknown-command", ORB_SEVERITY_ERROR,
                                  "An opcode that no model has"},
    [ORB_CODE_OTHER_MODEL_COMMAND] = {"other-model-command", ORB_SEVERITY_ERROR,
                                      "A command of another model"},
    [ORB_CODE_ARGUMENT_RANGE] = {"argument-range", ORB_SEVERITY_ERROR,
                                 "An argument that the manual does not allow"},
    [ORB_CODE_SWALLOWED_PREFIX] = {"swallowed-prefix", ORB_SEVERITY_ERROR,
                                   "A short command took the next one's FE"},
    [ORB_CODE_TRUNCATED_COMMAND] = {"truncated-command", ORB_SEVERITY_WARNING,
                                    "A command was left unfinished"},
    [ORB_CODE_MANGLED_PREFIX] = {"mangled-prefix", ORB_SEVERITY_ERROR,
                                 "FE went through a text encoding"},
    [ORB_CODE_DIALECT] = {"dialect", ORB_SEVERITY_WARNING, "Traffic meant for another product"},
    [ORB_CODE_WRONG_INTERFACE] = {"wrong-interface", ORB_SEVERITY_WARNING,
                                  "A command that this interface does not offer"},
    [ORB_CODE_LOCKED] = {"locked", ORB_SEVERITY_ERROR, "Text or a command sent while locked"},
    [ORB_CODE_GLYPHS_NOT_LOADED] = {"glyphs-not-loaded", ORB_SEVERITY_ERROR,
                                    "Bars or digits drawn with the wrong glyph set"},
    [ORB_CODE_LAST_CELL_SCROLL] = {"last-cell-scroll", ORB_SEVERITY_WARNING,
                                   "Filling the last cell scrolled the screen"},
    [ORB_CODE_TEXT_LOST] = {"text-lost", ORB_SEVERITY_NOTE, "Text ran off the edge with wrap off"},
    [ORB_CODE_TEXT_ENCODING] = {"text-encoding", ORB_SEVERITY_WARNING, "Text was sent as UTF-8"},
    [ORB_CODE_ROM_CHARACTER] = {"rom-character", ORB_SEVERITY_NOTE,
                                "FF is not a solid block in every character ROM"},
    [ORB_CODE_DIMMEST_BRIGHTNESS] = {"dimmest-brightness", ORB_SEVERITY_NOTE,
                                     "The highest VFD brightness value is the dimmest"},
    [ORB_CODE_MISSING_REPLY] = {"missing-reply", ORB_SEVERITY_ERROR,
                                "A reply was absent or short, or its query lost"},
    [ORB_CODE_LATE_REPLY] = {"late-reply", ORB_SEVERITY_WARNING,
                             "The host moved on before the reply came"},
    [ORB_CODE_LONG_REPLY] = {"long-reply", ORB_SEVERITY_WARNING,
                             "A reply is longer than the host may expect"},
    [ORB_CODE_UNEXPECTED_REPLY] = {"unexpected-reply", ORB_SEVERITY_WARNING,
                                   "The display sent bytes that nothing asked for"},
    [ORB_CODE_ONE_WIRE] = {"one-wire", ORB_SEVERITY_WARNING,
                           "A 1-Wire packet reports an error or a bad CRC"},
    [ORB_CODE_MODEL_MISMATCH] = {"model-mismatch", ORB_SEVERITY_WARNING,
                                 "The type reply names another model"},
    [ORB_CODE_NVM_WRITE] = {"nvm-write", ORB_SEVERITY_NOTE, "A command wrote non-volatile memory"},
    [ORB_CODE_NVM_WEAR] = {"nvm-wear", ORB_SEVERITY_ERROR, "One setting is stored again and again"},
    [ORB_CODE_STORE_TIMING] = {"store-timing", ORB_SEVERITY_WARNING,
                               "A startup screen came faster than it is stored"},
    [ORB_CODE_BUFFER_OVERRUN] = {"buffer-overrun", ORB_SEVERITY_ERROR,
                                 "Bytes came faster than the display took them"},
    [ORB_CODE_LINE_ERROR] = {"line-error", ORB_SEVERITY_ERROR,
                             "A framing error, a parity error or a break"},
    [ORB_CODE_BAUD_MISMATCH] = {"baud-mismatch", ORB_SEVERITY_ERROR,
                                "Host and display run at different rates"},
    [ORB_CODE_I2C_ADDRESS] = {"i2c-address", ORB_SEVERITY_ERROR,
                              "A wrong address, or the wrong form of it"},
    [ORB_CODE_I2C_REPLY_ROUTE] = {"i2c-reply-route", ORB_SEVERITY_ERROR,
                                  "Replies go to the other interface"},
    [ORB_CODE_I2C_TIMING] = {"i2c-timing", ORB_SEVERITY_WARNING,
                             "Pauses are shorter than the manual asks"},
    [ORB_CODE_I2C_REGISTER_BYTE] = {"i2c-register-byte", ORB_SEVERITY_WARNING,
                                    "Writes start with a register number"},
    [ORB_CODE_MANUAL_FINDING] = {"manual-finding", ORB_SEVERITY_NOTE,
                                 "The capture depends on a flaw in the manual"},
    [ORB_CODE_PARTIAL_START] = {"partial-start", ORB_SEVERITY_NOTE,
                                "The capture starts inside a command"},
    [ORB_CODE_CAPTURE_GAP] = {"capture-gap", ORB_SEVERITY_WARNING, "The capture lost data"},
    [ORB_CODE_NO_TRAFFIC] = {"no-traffic", ORB_SEVERITY_WARNING,
                             "Nothing in the capture is for a display"},
    [ORB_CODE_CAPTURE_NOTE] = {"capture-note", ORB_SEVERITY_WARNING,
                               "Something to know about the file or its signals"},
};

const OrbCodeInfo *orb_code_info(OrbCode code)
{
    return &codes[code];
}

bool orb_code_find(const char *name, OrbCode *code, GError **error)
{
    const char *names[ORB_CODE_COUNT + 1] = {NULL};
    for (OrbCode candidate = 0; candidate < ORB_CODE_COUNT; candidate++) {
        names[candidate] = codes[candidate].name;
        if (g_ascii_strcasecmp(name, names[candidate]) == 0) {
            *code = candidate;
            return true;
        }
    }
    const char *meant = orb_text_suggest(name, names);
    return meant ? orb_fail(error, ORB_ERROR_INPUT, "unknown diagnostic '%s'; did you mean '%s'?",
                            name, meant)
                 : orb_fail(error, ORB_ERROR_INPUT,
                            "unknown diagnostic '%s'; see 'orbcheck list diagnostics'", name);
}

const char *orb_severity_name(OrbSeverity severity)
{
    static const char *const names[ORB_SEVERITY_COUNT] = {"error", "warning", "note"};
    return names[severity];
}
