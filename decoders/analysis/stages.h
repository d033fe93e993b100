/* The parts of a pass that turn bytes into records. Each is a file. */
#pragma once

#include "decoders/analysis/pass.h"

/* lead.c: gets in step at the start and after a gap, then passes the host's bytes on. */
void orb_lead_take(OrbPass *pass, const OrbWireEvent *event);
void orb_lead_release(OrbPass *pass);

/* host.c: text and commands. */
void orb_host_init(OrbPass *pass);
void orb_host_take(OrbPass *pass, const OrbWireEvent *event);
void orb_host_tick(OrbPass *pass, double t);
void orb_host_end_text(OrbPass *pass);
/* `at_fault` is false where it was the capture that broke off, not the host. */
void orb_host_break_off(OrbPass *pass, bool at_fault);

/* queries.c: the queries that wait for a reply, oldest first. */
OrbQuery *orb_queries_get(OrbPass *pass, size_t index);
void orb_queries_add(OrbPass *pass, const OrbToken *token, bool unavailable);
void orb_queries_drop(OrbPass *pass);
/* Drops the oldest as unanswered. */
void orb_queries_give_up(OrbPass *pass, bool capture_ended);

/* replies.c: replies, keys and flow control. */
void orb_replies_take_serial(OrbPass *pass, uint8_t byte, const OrbMoment *moment);
void orb_replies_take_read(OrbPass *pass, uint8_t byte, const OrbMoment *moment);
void orb_replies_tick(OrbPass *pass, double t);
/* Gives a reply that is whole but was held in case it began with a key press. */
void orb_replies_confirm(OrbPass *pass);
/* Gives what there is of the reply. */
void orb_replies_break_off(OrbPass *pass, bool at_fault);

/* i2c.c: picks the display's transfers out of the bus. */
void orb_i2c_take(OrbPass *pass, const OrbWireEvent *event);
void orb_i2c_follow_address(OrbPass *pass, uint8_t address7);

/* bytes_layer.c */
void orb_bytes_take(OrbPass *pass, const OrbWireEvent *event);
void orb_bytes_end_transfer(OrbPass *pass);
