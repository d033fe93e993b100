/* A state file that is accepted must survive being saved and loaded again, and must run. */
#include "harness/server/state_file.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void use(const OrbDocument *document, const OrbModel *model)
{
    g_autoptr(OrbSimulator) simulator = orb_simulator_new(
        &(OrbSimulatorOptions){.model = model, .interface = ORB_INTERFACE_SERIAL}, NULL);
    OrbMemory memory = orb_simulator_display(simulator)->memory;
    g_autoptr(GError) error = NULL;
    if (!orb_state_from_document(document, model, &memory, &error)) {
        return;
    }
    orb_simulator_restore(simulator, &memory);
    orb_simulator_receive_timed(simulator, (const uint8_t *)"a\xFE\x35", 3);

    json_auto_t *saved = orb_state_to_json(model, &memory);
    g_autofree char *text = json_dumps(saved, 0);
    g_autoptr(OrbDocument) again = orb_document_parse("saved", text, strlen(text), "state", NULL);
    if (!again || !orb_state_from_document(again, model, &memory, NULL)) {
        abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(OrbDocument) document =
        orb_document_parse("state", (const char *)data, size, "state", &error);
    for (const OrbModel *const *model = orb_models(); document && *model; model++) {
        use(document, *model);
    }
    return 0;
}
