/*
 * The whole simulator. The first two bytes pick the model and a fault. Each line after them is a
 * fixture request if it is JSON, and otherwise bytes from the host.
 */
#include "harness/simulator/faults.h"
#include "harness/simulator/simulator.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum {
    LONGEST_WAIT_MS = 100000, /* a held key repeats all through a wait, which takes real time */
};

static void take_line(OrbSimulator *simulator, const uint8_t *line, size_t length)
{
    json_auto_t *request = json_loadb((const char *)line, length, 0, NULL);
    if (!request) {
        orb_simulator_receive_timed(simulator, line, length);
    } else if (json_number_value(json_object_get(request, "ms")) < LONGEST_WAIT_MS) {
        json_decref(orb_simulator_control(simulator, request));
    }
    uint8_t output[16];
    orb_simulator_transmit_timed(simulator, output, sizeof output);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2) {
        return 0;
    }
    const OrbModel *model = orb_models()[data[0] % g_strv_length((char **)orb_models())];
    g_autoptr(GPtrArray) faults = orb_faults_list(model);
    const size_t choice = (size_t)(data[0] >> 7) << 8 | data[1];
    const OrbFaultInfo *fault = choice < faults->len ? faults->pdata[choice] : NULL;
    const OrbSimulatorOptions options = {
        .model = model,
        .interface = ORB_INTERFACE_SERIAL,
        .faults = (const char *const[]){fault ? fault->name : NULL, NULL}};
    g_autoptr(OrbSimulator) simulator = orb_simulator_new(&options, NULL);
    for (size_t start = 2; start < size;) {
        const uint8_t *end = memchr(data + start, '\n', size - start);
        const size_t length = end ? (size_t)(end - data) - start : size - start;
        take_line(simulator, data + start, length);
        start += length + 1;
    }
    return 0;
}
