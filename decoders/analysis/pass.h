/*
 * One pass over the traffic, with the model and the address settled. The analyzer runs one for
 * real, and one for each model while it guesses. The files of this folder share its state.
 */
#pragma once

#include "decoders/analysis/analyzer.h"
#include "decoders/analysis/ledger.h"
#include "decoders/analysis/outbox.h"
#include "decoders/analysis/packet.h"

enum {
    ORB_OPCODE_COUNT = UINT8_MAX + 1,
    ORB_SCREENED_BYTES = 4,
    ORB_MAX_QUERIES = 256,
    ORB_MAX_REPLY_BYTES = ORB_PACKET_HEADER_BYTES + ORB_PACKET_LENGTH_MASK,
    ORB_MEMORY_SLOTS = 64,
};

typedef struct {
    OrbPlace place;
    uint64_t order; /* how many bytes came before it, on both lines */
} OrbMoment;

/* What lets an ordinary command skip every check. */
typedef struct {
    bool always_check;
    bool has_errata;
    uint8_t least[ORB_SCREENED_BYTES];
    uint8_t most[ORB_SCREENED_BYTES];
} OrbScreening;

/* A command that can only be judged by what follows it. */
typedef struct {
    uint8_t bytes[ORB_MAX_COMMAND_BYTES];
    size_t length; /* 0 if there is none */
    const OrbCommand *command;
    OrbPlace place;
} OrbSuspect;

typedef struct {
    OrbParser parser;
    OrbMoment command_start; /* of what the parser holds */
    uint64_t offset;
    double end_t; /* of the last byte */
    uint8_t text[ORB_MAX_TEXT_RECORD];
    size_t text_length;
    OrbMoment text_start;
    OrbSuspect suspect;
    OrbScreening screening[ORB_OPCODE_COUNT];
    bool prefix_seen;
    /* Until this is set, it is open where the first text went, and the next three are kept. */
    bool is_settled;
    unsigned commands_reviewed;
    unsigned cursor_moves;
    bool moved_to_top_row;
} OrbHostState;

/* The first bytes of a capture, or after a gap, held until it is clear what they are. */
typedef struct {
    bool active;
    uint8_t bytes[ORB_MAX_COMMAND_BYTES];
    OrbWireEvent events[ORB_MAX_COMMAND_BYTES];
    size_t length;
} OrbLead;

typedef struct {
    const OrbCommand *command;
    OrbPlace place;
    bool is_search; /* of the 1-Wire bus */
    bool answered;  /* in part: by a packet that announces another */
    bool misrouted; /* its reply leaves by the other interface */
    bool doubtful;  /* a reply that is only optional may be credited with its bytes */
} OrbQuery;

typedef struct {
    OrbQuery queries[ORB_MAX_QUERIES]; /* a ring */
    size_t first;
    size_t count;
    uint8_t bytes[ORB_MAX_REPLY_BYTES];
    size_t length;
    OrbMoment start;
    OrbMoment second; /* of the second byte, in case the first proves to be a key */
    double end_t;
    bool tentative; /* whole, but its first byte could be a key press */
    const OrbCommand *just_answered;
    uint64_t device_bytes;
    unsigned almost_full_run;
    bool route_proven;
} OrbReplyState;

typedef struct {
    bool has_address;
    uint8_t address7;
    bool moved;
    uint8_t old_address7;
    bool for_display; /* the open transfer */
    bool reading;
    size_t transfer_bytes;
    OrbPlace start;
    bool leading_zero;
    bool zero_is_text;     /* and not an argument of a command begun in an earlier write */
    bool plain_write_seen; /* one that did not start with 00 */
    double byte_t;
    bool has_ended;
    double ended_t; /* the display's last transfer */
    bool has_read;
    double read_t;
    uint64_t accepted[ORB_I2C_ADDRESS_COUNT];
    uint64_t refused[ORB_I2C_ADDRESS_COUNT];
    OrbPlace first_refusal[ORB_I2C_ADDRESS_COUNT];
    OrbPlace last_refusal[ORB_I2C_ADDRESS_COUNT];
} OrbI2cState;

/* The writes of one command. A slot is one place in memory, such as one glyph of one bank. */
typedef struct {
    uint64_t by_slot[ORB_MEMORY_SLOTS];
    uint8_t busiest_slot;
    OrbPlace first;
    OrbPlace last;
} OrbWear;

/* The ledger keys of the errata that one command, with certain arguments, depends on. */
typedef struct {
    bool asked;
    uint8_t count;
    uint8_t keys[ORB_MAX_ERRATA];
} OrbErrataMemo;

typedef struct {
    OrbAnalyzerOptions options;
    const OrbModel *model; /* NULL in the bytes layer */
    const OrbDetection *detection;
    OrbOutbox outbox;
    bool muted;         /* while catching up with traffic that has been shown already */
    bool before_window; /* nothing is reported yet */
    bool wants_records;
    OrbLedger *ledger;
    size_t findings_announced;
    OrbSummary counts;
    OrbPlace place; /* of what is being checked */

    OrbDisplay display;
    double clock_t;
    OrbHostState host;
    OrbLead lead;
    OrbReplyState replies;
    OrbI2cState i2c;
    OrbWear *wear[ORB_OPCODE_COUNT];
    OrbErrataMemo *errata[ORB_OPCODE_COUNT]; /* each by the argument bytes */
    uint64_t framing_errors[2];              /* by OrbDirection */
    OrbPlace first_framing_error[2];

    OrbRecord transfer; /* the bytes layer's open one */
    GByteArray *transfer_bytes;
    bool transfer_open;
} OrbPass;

/* `detection` must outlive the pass, and names its model. `sink.record` may be NULL. */
OrbPass *orb_pass_new(const OrbAnalyzerOptions *options, const OrbDetection *detection,
                      const OrbRecordSink *sink);
void orb_pass_free(OrbPass *pass);

/* A failure of the sink is left in `outbox.error`. */
void orb_pass_event(OrbPass *pass, const OrbWireEvent *event);
void orb_pass_note(OrbPass *pass, const OrbTrafficNote *note);
void orb_pass_flush(OrbPass *pass);
void orb_pass_mute(OrbPass *pass, bool muted);

/* Settles what is open. `cut` says that the traffic went on, so that nothing is truly missing. */
void orb_pass_end(OrbPass *pass, bool cut);

/* Gives the findings, then the summary. `bus` has the counts that need no model. */
void orb_pass_report(OrbPass *pass, const OrbSummary *bus);

/* For the files of this folder. */

/* Where `event` begins, had it the next byte. */
OrbMoment orb_pass_moment(const OrbPass *pass, const OrbWireEvent *event);

/* Fills in the place and the display. Call it only if `wants_records`. */
void orb_pass_emit(OrbPass *pass, OrbRecord *record, const OrbMoment *moment);

/* As orb_ledger_raise, at `pass->place`. */
OrbDiagnostic *orb_pass_raise(OrbPass *pass, OrbCode code, uint8_t key);
OrbDiagnostic *orb_pass_raise_at(OrbPass *pass, OrbCode code, uint8_t key, const OrbPlace *place);

void orb_pass_cite(const OrbPass *pass, OrbDiagnostic *diagnostic, OrbTopic topic);

/* Whether the capture showed the setting being given that value. */
bool orb_pass_knows(const OrbPass *pass, OrbSetting setting, uint32_t value);

bool orb_pass_is_i2c(const OrbPass *pass);

/* Whether a reply would have been seen. */
bool orb_pass_hears_display(const OrbPass *pass);
