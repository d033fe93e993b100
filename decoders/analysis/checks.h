/*
 * The diagnoses. Each comes after the display has done what a real one would, and names the likely
 * intent. Unless it is given a place, it speaks of `pass->place`.
 */
#pragma once

#include "decoders/analysis/pass.h"

/* Keys of `dialect` findings. */
enum {
    ORB_DIALECT_ADAFRUIT,
    ORB_DIALECT_SURE,
    ORB_DIALECT_FAN,
    ORB_DIALECT_ASCII_TYPE,
};

/* Keys of `missing-reply` findings. A plainly absent reply has its query's opcode instead. */
enum {
    ORB_MISSING_SWALLOWED,
    ORB_MISSING_SHORT,
    ORB_MISSING_AT_END,
};

/* check_command.c */
OrbScreening orb_check_screening(const OrbPass *pass, uint8_t opcode);
void orb_check_command(OrbPass *pass, const OrbToken *token, unsigned effects);

/* check_errata.c */
void orb_check_errata(OrbPass *pass, const OrbToken *token, const OrbPlace *place);

/* check_arguments.c */
void orb_check_arguments(OrbPass *pass, const OrbToken *token, const OrbPlace *place);

/* check_opcode.c */
void orb_check_unknown(OrbPass *pass, uint8_t opcode);
/* `text` is what came straight after the suspect. True if it belongs to a dialect's command. */
bool orb_check_dialect(OrbPass *pass, const uint8_t *text, size_t length);

/* check_framing.c */
/* True if the suspect took the prefix of the next command, whose rest `text` may then be. */
bool orb_check_swallowed(OrbPass *pass, const OrbToken *token, const OrbPlace *place,
                         const uint8_t *text, size_t length);
void orb_check_truncated(OrbPass *pass);
void orb_check_stalled(OrbPass *pass, double pause_s);

/* check_text.c */
void orb_check_text(OrbPass *pass, const uint8_t *text, size_t length, unsigned effects,
                    bool is_debris);

/* check_state.c */
void orb_check_locked(OrbPass *pass, const OrbCommand *command); /* NULL for text */
void orb_check_glyph_set(OrbPass *pass, const OrbCommand *command);
bool orb_check_needs_glyphs(OrbAction action);
void orb_check_interface(OrbPass *pass, const OrbCommand *command);
void orb_check_brightness(OrbPass *pass, const OrbToken *token);

/* check_memory.c */
void orb_check_stored(OrbPass *pass, const OrbToken *token, unsigned effects);
void orb_check_wear_at_end(OrbPass *pass);

/* check_reply.c */
void orb_check_query(OrbPass *pass, const OrbCommand *command);
void orb_check_reply(OrbPass *pass, const OrbQuery *query, const OrbRecord *reply);
void orb_check_short_reply(OrbPass *pass, const OrbQuery *query, size_t length);
void orb_check_unanswered(OrbPass *pass, const OrbQuery *query, bool capture_ended);
void orb_check_lost_query(OrbPass *pass, const OrbCommand *query, const OrbPlace *place);
void orb_check_unasked(OrbPass *pass, uint8_t byte);

/* check_route.c */
void orb_check_route_of_read(OrbPass *pass, const OrbQuery *query, uint8_t byte);
void orb_check_route_of_query(OrbPass *pass, const OrbCommand *command);

/* check_flow.c */
void orb_check_almost_full(OrbPass *pass);
void orb_check_refused_byte(OrbPass *pass, uint8_t byte);
void orb_check_startup_screen_pace(OrbPass *pass, const OrbToken *token);

/* check_i2c.c */
void orb_check_transfer_pause(OrbPass *pass, const OrbWireEvent *start);
void orb_check_byte_pause(OrbPass *pass, double t);
void orb_check_register_byte(OrbPass *pass);
void orb_check_old_address(OrbPass *pass);
void orb_check_addresses_at_end(OrbPass *pass);

/* check_line.c */
void orb_check_line(OrbPass *pass, const OrbWireEvent *event);
void orb_check_note(OrbPass *pass, const OrbTrafficNote *note);
void orb_check_gap(OrbPass *pass);
void orb_check_rate_at_end(OrbPass *pass);
