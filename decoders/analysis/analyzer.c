/* Looks ahead until the model and the address are settled, then hands everything to a pass. */
#include "decoders/analysis/analyzer.h"

#include "decoders/analysis/guess.h"
#include "decoders/analysis/locator.h"
#include "decoders/support/error.h"

struct OrbAnalyzer {
    OrbAnalyzerOptions options;
    OrbRecordSink sink;
    OrbDetection detection;
    OrbSummary bus;
    uint8_t open_address7;
    bool has_traffic;
    bool cut; /* at the end of the time window */
    OrbPass *pass;

    /* Only while looking ahead. A live analyzer then has a pass too, which may be replaced. */
    OrbPreview *preview;
    OrbLocator locator;
    OrbGuess *guess;
    size_t shown; /* how much of the preview a live pass has given out */
};

OrbAnalyzer *orb_analyzer_new(const OrbAnalyzerOptions *options, const OrbRecordSink *sink)
{
    OrbAnalyzer *analyzer = g_new0(OrbAnalyzer, 1);
    analyzer->options = *options;
    analyzer->sink = *sink;
    analyzer->detection.traffic.bus = ORB_BUS_UART;
    analyzer->preview = orb_preview_new();
    return analyzer;
}

void orb_analyzer_free(OrbAnalyzer *analyzer)
{
    if (analyzer) {
        orb_pass_free(analyzer->pass);
        orb_guess_free(analyzer->guess);
        orb_preview_free(analyzer->preview);
        g_free(analyzer);
    }
}

static bool succeeded(const OrbAnalyzer *analyzer, GError **error)
{
    const GError *problem = analyzer->pass ? analyzer->pass->outbox.error : NULL;
    if (problem) {
        g_propagate_error(error, g_error_copy(problem));
    }
    return !problem;
}

static bool is_i2c(const OrbAnalyzer *analyzer)
{
    return analyzer->detection.traffic.bus == ORB_BUS_I2C;
}

static void announce(OrbAnalyzer *analyzer)
{
    const OrbRecord record = {.kind = ORB_RECORD_DETECTION, .detection = &analyzer->detection};
    orb_outbox_deliver(&analyzer->pass->outbox, &record);
}

/* Replaces the pass, and brings it up to date without repeating what has been shown. */
static void start_pass(OrbAnalyzer *analyzer)
{
    orb_pass_free(analyzer->pass);
    OrbPass *pass = orb_pass_new(&analyzer->options, &analyzer->detection, &analyzer->sink);
    analyzer->pass = pass;
    pass->options.follow_baud = NULL; /* the guess does that while it lasts */
    announce(analyzer);
    orb_pass_mute(pass, true);
    orb_preview_replay(analyzer->preview, 0, analyzer->shown, pass);
    orb_pass_mute(pass, false);
}

static void show_preview(OrbAnalyzer *analyzer)
{
    const size_t end = orb_preview_length(analyzer->preview);
    orb_preview_replay(analyzer->preview, analyzer->shown, end, analyzer->pass);
    analyzer->shown = end;
}

/* Returns whether the address is another than before. */
static bool update_address(OrbAnalyzer *analyzer)
{
    OrbDetection *detection = &analyzer->detection;
    if (!is_i2c(analyzer)) {
        return false;
    }
    uint8_t address7 = analyzer->options.address7;
    const OrbBasis basis = analyzer->options.address_given
                               ? ORB_BASIS_GIVEN
                               : orb_locator_best(&analyzer->locator, &address7);
    if (basis == ORB_BASIS_NONE) {
        return false;
    }
    const bool changed = !detection->address_basis || address7 != detection->address7;
    detection->address7 = address7;
    detection->address_basis = basis;
    return changed;
}

static void update_guess(OrbAnalyzer *analyzer, bool address_changed)
{
    if (address_changed || !analyzer->guess) {
        orb_guess_free(analyzer->guess);
        analyzer->guess = orb_guess_new(&analyzer->options, &analyzer->detection);
    }
    orb_guess_catch_up(analyzer->guess, analyzer->preview);
}

static void adopt_guess(OrbAnalyzer *analyzer, bool address_changed)
{
    const OrbDetection before = analyzer->detection;
    orb_guess_conclude(analyzer->guess, &analyzer->detection);
    if (!analyzer->pass || address_changed || before.model != analyzer->detection.model) {
        start_pass(analyzer);
    } else if (before.model_basis != analyzer->detection.model_basis) {
        announce(analyzer);
    }
    show_preview(analyzer);
}

static void settle(OrbAnalyzer *analyzer, bool input_ended)
{
    if (analyzer->options.layer == ORB_LAYER_BYTES) {
        start_pass(analyzer);
        show_preview(analyzer);
    } else {
        const bool address_changed = update_address(analyzer);
        update_guess(analyzer, address_changed);
        if (input_ended) {
            orb_guess_end(analyzer->guess);
        }
        adopt_guess(analyzer, address_changed);
    }
    analyzer->pass->options.follow_baud = analyzer->options.follow_baud;
    g_clear_pointer(&analyzer->guess, orb_guess_free);
    g_clear_pointer(&analyzer->preview, orb_preview_free);
}

static bool needs_look_ahead(const OrbAnalyzer *analyzer)
{
    const OrbAnalyzerOptions *options = &analyzer->options;
    return options->layer == ORB_LAYER_COMMANDS &&
           (!options->model || (is_i2c(analyzer) && !options->address_given));
}

/* A display may first be addressed long after the other devices of its bus. */
static void make_room(OrbAnalyzer *analyzer)
{
    uint8_t address7;
    if (is_i2c(analyzer) && !analyzer->options.address_given && !analyzer->pass &&
        orb_locator_best(&analyzer->locator, &address7) == ORB_BASIS_NONE) {
        orb_preview_keep_notes(analyzer->preview);
    } else {
        settle(analyzer, false);
    }
}

/* Called whenever the preview has grown. */
static void reconsider(OrbAnalyzer *analyzer)
{
    if (!needs_look_ahead(analyzer)) {
        settle(analyzer, false);
        return;
    }
    /* On I2C no rate has to be followed, so a file's trials can wait until the address is known. */
    const bool live = analyzer->options.live;
    const bool address_changed = live && update_address(analyzer);
    if (!is_i2c(analyzer) || analyzer->detection.address_basis) {
        update_guess(analyzer, address_changed);
        if (live) {
            adopt_guess(analyzer, address_changed);
        }
    }
    if (!is_i2c(analyzer) && orb_guess_is_certain(analyzer->guess)) {
        settle(analyzer, false);
    } else if (orb_preview_length(analyzer->preview) >= ORB_LOOK_AHEAD) {
        make_room(analyzer);
    }
}

static void tally(OrbAnalyzer *analyzer, const OrbWireEvent *event)
{
    OrbSummary *bus = &analyzer->bus;
    if (event->kind == ORB_WIRE_START) {
        analyzer->open_address7 = event->address7 % ORB_I2C_ADDRESS_COUNT;
    }
    if (analyzer->options.has_from && event->t < analyzer->options.from_t) {
        return;
    }
    if (event->timed) {
        bus->first_t = bus->timed ? bus->first_t : event->t;
        bus->last_t = event->t + event->duration;
        bus->timed = true;
    }
    OrbAddressCounts *counts = &bus->addresses[analyzer->open_address7];
    if (event->kind == ORB_WIRE_START) {
        counts->transfers++;
        counts->refused += !event->acked && !event->ack_unseen;
        bus->busy_s += event->duration;
    } else if (event->kind == ORB_WIRE_BYTES &&
               (is_i2c(analyzer) || event->from == ORB_FROM_HOST)) {
        counts->bytes += is_i2c(analyzer) ? event->length : 0;
        bus->busy_s += event->duration * (double)event->length;
    }
}

static bool take_event(void *context, const OrbWireEvent *event, GError **error)
{
    OrbAnalyzer *analyzer = context;
    const OrbAnalyzerOptions *options = &analyzer->options;
    if ((options->has_from || options->has_to) && !event->timed && !analyzer->has_traffic) {
        return orb_fail(error, ORB_ERROR_INPUT,
                        "this capture has no times, so --from and --to cannot be used on it");
    }
    analyzer->has_traffic = true;
    analyzer->cut |= options->has_to && event->timed && event->t > options->to_t;
    if (analyzer->cut || (event->kind == ORB_WIRE_BYTES && !event->length)) {
        return true;
    }
    tally(analyzer, event);

    /* Byte by byte, so that the look-ahead ends at the same place under any chunking. */
    OrbWireEvent rest = *event;
    rest.length = event->kind == ORB_WIRE_BYTES ? event->length : 0;
    while (analyzer->preview) {
        OrbWireEvent one = rest;
        one.length = MIN(rest.length, 1);
        orb_preview_add_event(analyzer->preview, &one);
        orb_locator_take(&analyzer->locator, &one);
        reconsider(analyzer);
        if (rest.length <= 1 || !succeeded(analyzer, NULL)) {
            return succeeded(analyzer, error);
        }
        rest.data++;
        rest.length--;
    }
    orb_pass_event(analyzer->pass, &rest);
    return succeeded(analyzer, error);
}

static bool take_note(void *context, const OrbTrafficNote *note, GError **error)
{
    OrbAnalyzer *analyzer = context;
    if (analyzer->cut && note->timed) {
        return true;
    }
    if (analyzer->preview) {
        orb_preview_add_note(analyzer->preview, note);
        reconsider(analyzer);
    } else {
        orb_pass_note(analyzer->pass, note);
    }
    return succeeded(analyzer, error);
}

static bool take_description(void *context, const OrbTrafficInfo *info, GError **error)
{
    OrbAnalyzer *analyzer = context;
    analyzer->detection.traffic = *info;
    if (analyzer->pass) {
        announce(analyzer);
    }
    return succeeded(analyzer, error);
}

OrbTrafficSink orb_analyzer_sink(OrbAnalyzer *analyzer)
{
    return (OrbTrafficSink){
        .context = analyzer, .describe = take_description, .event = take_event, .note = take_note};
}

bool orb_analyzer_flush(OrbAnalyzer *analyzer, GError **error)
{
    if (analyzer->preview && analyzer->pass) {
        orb_preview_add_flush(analyzer->preview);
        reconsider(analyzer);
    } else if (analyzer->pass) {
        orb_pass_flush(analyzer->pass);
    }
    return succeeded(analyzer, error);
}

bool orb_analyzer_has_traffic(const OrbAnalyzer *analyzer)
{
    return analyzer->has_traffic;
}

bool orb_analyzer_finish(OrbAnalyzer *analyzer, GError **error)
{
    if (analyzer->preview) {
        settle(analyzer, !analyzer->cut);
    }
    orb_pass_end(analyzer->pass, analyzer->cut);
    orb_pass_report(analyzer->pass, &analyzer->bus);
    return succeeded(analyzer, error);
}
