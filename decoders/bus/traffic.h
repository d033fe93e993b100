/* From a capture of any format to wire events, detecting whatever the user did not give. */
#pragma once

#include "decoders/bus/frame.h"
#include "decoders/capture/format.h"

typedef struct OrbTraffic OrbTraffic;

typedef enum {
    ORB_POLARITY_DETECT,
    ORB_POLARITY_NORMAL,   /* idle high */
    ORB_POLARITY_INVERTED, /* idle low, as at RS-232 levels */
} OrbPolarity;

/* All zero means "detect everything". The strings must outlive the OrbTraffic. */
typedef struct {
    /* A channel or stream, by name or else by index. */
    const char *host;
    const char *device;
    const char *scl;
    const char *sda;
    double baud;
    OrbFrame frame;
    OrbPolarity polarity;
    /* For exports that do not say how they write I2C addresses. */
    unsigned address_bits; /* 7 or 8 */
    uint8_t address7;      /* the display's, if the user gave it; used only to tell the form */
    OrbReadOptions read;   /* `channels` is filled in from the above */
} OrbTrafficOptions;

typedef enum {
    ORB_BUS_NONE, /* no traffic was found; a note says why */
    ORB_BUS_UART, /* also raw bytes and serial logs */
    ORB_BUS_I2C,
} OrbBus;

/* How a fact came to be known. */
typedef enum {
    ORB_BASIS_NONE, /* it is not known, or does not apply: ignore the value */
    ORB_BASIS_GIVEN,
    ORB_BASIS_MEASURED, /* from the signal, or stated by the file */
    ORB_BASIS_GUESS,
} OrbBasis;

typedef struct {
    const char *name;
    uint32_t channel; /* as in OrbEdge */
    OrbBasis basis;   /* ORB_BASIS_NONE if no named line plays this part */
} OrbLine;

/* Its strings last as long as the OrbTraffic. */
typedef struct {
    const char *format; /* as for --input-format; NULL for a live source */
    OrbBasis format_basis;
    bool is_waveform;
    bool timed;
    OrbBus bus;
    OrbBasis bus_basis;
    OrbLine host, device, scl, sda;
    /* Whether a reply would have been seen. If not, its absence says nothing. */
    bool device_present;
    double baud; /* the first rate: as given, or the standard rate nearest to what was measured */
    OrbBasis baud_basis;
    double measured_baud; /* 0 if it could not be measured */
    OrbFrame frame;
    OrbBasis frame_basis;
    bool inverted; /* the host's line */
    OrbBasis polarity_basis;
    double clock_hz; /* I2C; 0 if not known */
    /* How an export wrote I2C addresses, 7 or 8. Events always hold the 7-bit form. */
    unsigned address_bits;
    OrbBasis address_bits_basis;
} OrbTrafficInfo;

typedef enum {
    ORB_NOTE_REMARK,        /* worth knowing, as that a channel repeats another */
    ORB_NOTE_DOUBT,         /* a guess was made; the message names the flag that settles it */
    ORB_NOTE_WARNING,       /* something is missing, as data that a logger cut */
    ORB_NOTE_NO_TRAFFIC,    /* no bus activity, or no whole byte */
    ORB_NOTE_BAUD_MISMATCH, /* a line does not run at the rate that it should */
} OrbTrafficNoteKind;

typedef struct {
    OrbTrafficNoteKind kind;
    const char *message; /* whole, with the flag that settles it; may quote the file's own text */
    bool timed;
    double t;
    /*
     * For a mismatch. Bytes that follow are decoded at the measured rate, which shows what the
     * sender meant, unless it is --baud that disagrees.
     */
    OrbDirection from;
    double expected_baud;
    double measured_baud;
    bool after_command; /* the expected rate came from orb_traffic_follow_baud */
} OrbTrafficNote;

/* A call that returns false has set `error`, and decoding stops. Only `event` is required. */
typedef struct {
    void *context;
    /*
     * Called before any other, even if there is no traffic, and again whenever more is learnt, as
     * when the display's line first moves late in the capture.
     */
    bool (*describe)(void *context, const OrbTrafficInfo *info, GError **error);
    bool (*event)(void *context, const OrbWireEvent *event, GError **error);
    bool (*note)(void *context, const OrbTrafficNote *note, GError **error);
    /*
     * Each change of level on a line of OrbTrafficInfo, as captured, before the event that it
     * belongs to. Leave it NULL unless it is needed: it costs time.
     */
    void (*edge)(void *context, uint32_t channel, double t, OrbLevel level);
    /* Now and then, how many bytes of the file have been read. `size` is 0 if not known. */
    void (*progress)(void *context, uint64_t offset, uint64_t size);
} OrbTrafficSink;

/* Copies `options` and `sink`. Use it for one source, in one of the ways below. */
OrbTraffic *orb_traffic_new(const OrbTrafficOptions *options, const OrbTrafficSink *sink);

void orb_traffic_free(OrbTraffic *traffic);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OrbTraffic, orb_traffic_free)

/*
 * Decodes a whole file; "-" is standard input. For a damaged file, the sink gets all that could be
 * decoded before this fails.
 */
bool orb_traffic_read(OrbTraffic *traffic, const char *path, GError **error);

/* The same for an input that is open and unread. */
bool orb_traffic_read_input(OrbTraffic *traffic, OrbInput *input, GError **error);

/*
 * For a source that pushes edges or streams; call orb_traffic_end after its last. If `live`,
 * detection settles after a short time of traffic.
 */
OrbCaptureSink orb_traffic_capture_sink(OrbTraffic *traffic, bool live);
bool orb_traffic_end(OrbTraffic *traffic, GError **error);

/* How many events have gone out, by which a live consumer can tell that the bus is quiet. */
uint64_t orb_traffic_event_count(const OrbTraffic *traffic);

/*
 * Call during the event of a baud command's last byte: both lines are expected at `baud` from the
 * next byte on. Harmless where the input does not show rates.
 */
void orb_traffic_follow_baud(OrbTraffic *traffic, double baud);

/* "given", "measured", "guess" or "unknown". */
const char *orb_basis_name(OrbBasis basis);
