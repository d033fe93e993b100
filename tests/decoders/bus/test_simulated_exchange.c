/* An exchange with the simulator, captured and decoded with no flags, gives its screen. */
#include "decoders/analysis/analyzer.h"
#include "decoders/support/hex.h"
#include "tests/support/heard.h"
#include "tests/support/rig.h"

#define PAUSE_S 50e-6

typedef struct {
    OrbSimulator *simulator;
    UartPen host, device;
    I2cPen i2c;
    unsigned replies;
} Exchange;

static void send_serial(Exchange *exchange, const GByteArray *bytes)
{
    uart_draw(&exchange->host, bytes->data, bytes->len);
    orb_simulator_receive_timed(exchange->simulator, bytes->data, bytes->len);
    uint8_t reply[8];
    const size_t length = orb_simulator_transmit(exchange->simulator, reply, sizeof reply);
    const OrbDisplay *display = orb_simulator_display(exchange->simulator);
    exchange->host.baud = exchange->device.baud = display->settings[ORB_SETTING_BAUD];
    exchange->host.t += PAUSE_S;
    if (length > 0) {
        exchange->device.t = exchange->host.t;
        uart_draw(&exchange->device, reply, length);
        exchange->host.t = exchange->device.t;
        exchange->replies++;
    }
}

static void send_i2c(Exchange *exchange, const GByteArray *bytes)
{
    const uint8_t address7 = orb_simulator_display(exchange->simulator)->model->default_address7;
    cr_assert(orb_simulator_i2c_write(exchange->simulator, address7, bytes->data, bytes->len));
    orb_simulator_advance(exchange->simulator, G_TIME_SPAN_SECOND / 10);
    g_autofree char *data = orb_hex_format(bytes->data, bytes->len);
    g_autofree char *script =
        g_strdup_printf("S %02X %s P S D0 00 S D1 FE 58- P", 2U * address7, data);
    i2c_draw(&exchange->i2c, script);
}

static void send(Exchange *exchange, const char *script)
{
    g_autoptr(GByteArray) bytes = rig_bytes(script);
    (exchange->i2c.probe ? send_i2c : send_serial)(exchange, bytes);
}

static void converse(Exchange *exchange, const OrbModel *model, GRand *random)
{
    static const char *const scripts[] = {"'Pump 4'", "'13.0 l/min'", "'x'",      "FE 48",
                                          "FE 4C",    "FE 4D",        "FE 51",    "FE 52",
                                          "FE 37",    "FE 39 67",     "FE 39 08", "FE 39 33"};
    /* The last three set the rate, and the one before them needs a line for its reply. */
    const int left_out = exchange->i2c.probe                            ? 4
                         : orb_model_action(model, ORB_ACTION_SET_BAUD) ? 0
                                                                        : 3;
    const int choices = (int)G_N_ELEMENTS(scripts) - left_out;
    send(exchange, "FE 58 FE 43 FE 52");
    for (int i = 0; i < 60; i++) {
        g_autofree char *move =
            g_strdup_printf("FE 47 %02X %02X", g_rand_int_range(random, 1, model->columns + 1),
                            g_rand_int_range(random, 1, model->rows + 1));
        send(exchange, i % 5 == 4 ? move : scripts[g_rand_int_range(random, 0, choices)]);
    }
}

typedef struct {
    OrbTraffic *traffic;
    OrbScreen screen;
    uint64_t replies, errors;
} Decoded;

static bool keep_summary(void *context, const OrbRecord *record, GError **error G_GNUC_UNUSED)
{
    Decoded *decoded = context;
    if (record->kind == ORB_RECORD_SUMMARY) {
        decoded->screen = record->display->screen;
        decoded->replies = record->summary->replies;
        decoded->errors = record->summary->findings[ORB_SEVERITY_ERROR];
    }
    return true;
}

static void follow_baud(void *context, double baud)
{
    orb_traffic_follow_baud(((Decoded *)context)->traffic, baud);
}

static Decoded decode(const Probe *probe, const OrbModel *model)
{
    Decoded decoded = {0};
    const OrbAnalyzerOptions options = {
        .model = model, .follow_baud = follow_baud, .follow_context = &decoded};
    g_autoptr(OrbAnalyzer) analyzer =
        orb_analyzer_new(&options, &(OrbRecordSink){&decoded, keep_summary});
    const OrbTrafficSink sink = orb_analyzer_sink(analyzer);
    g_autoptr(OrbTraffic) traffic = orb_traffic_new(&(OrbTrafficOptions){0}, &sink);
    decoded.traffic = traffic;
    cr_assert(probe_play(probe, traffic, 0, NULL));
    cr_assert(orb_analyzer_finish(analyzer, NULL));
    return decoded;
}

Test(simulated_exchange, gives_the_simulators_screen)
{
    for (guint32 seed = 0; seed < probe_seed_count(24); seed++) {
        const OrbModel *model = orb_models()[seed % 4];
        const bool on_i2c = seed % 3 == 2 && model->interfaces & ORB_INTERFACE_I2C;
        g_autoptr(Probe) probe = probe_new(2e6, 2, seed);
        g_autoptr(OrbSimulator) simulator =
            rig_new(model->name, on_i2c ? ORB_INTERFACE_I2C : ORB_INTERFACE_SERIAL, NULL, NULL);
        Exchange exchange = {.simulator = simulator};
        if (on_i2c) {
            exchange.i2c = i2c_pen(probe, 1, 0);
        } else {
            exchange.host = uart_pen(probe, 1, model->default_baud, seed % 3 == 1);
            exchange.device = uart_pen(probe, 0, model->default_baud, seed % 3 == 1);
            exchange.host.jitter_bits = 0.05;
        }
        converse(&exchange, model, probe->random);
        const Decoded decoded = decode(probe, model);
        const OrbScreen *screen = &orb_simulator_display(simulator)->screen;
        cr_expect_arr_eq(decoded.screen.cells, screen->cells, sizeof screen->cells, "seed %u",
                         seed);
        cr_expect_eq(decoded.replies, exchange.replies, "seed %u", seed);
        cr_expect_eq(decoded.errors, 0, "seed %u", seed);
    }
}
