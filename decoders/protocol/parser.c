#include "decoders/protocol/parser.h"

#include <string.h>

/* FE C8 01, flags, send bits, receive bits, data. */
enum {
    OPERATION_OFFSET = 2,
    SEND_BITS_OFFSET = 4,
    TRANSACTION_FIELD_BYTES = 3,
};

void orb_parser_init(OrbParser *parser, const OrbModel *model)
{
    *parser = (OrbParser){.model = model};
}

/* The length of the command that starts at `bytes`, as far as its first `known` bytes tell. */
static inline size_t command_length(const OrbModel *model, const uint8_t *bytes, size_t known)
{
    const OrbCommand *command = known > 1 ? model->by_opcode[bytes[1]] : NULL;
    if (!command) {
        return ORB_COMMAND_HEADER_BYTES;
    }
    size_t length = ORB_COMMAND_HEADER_BYTES + (size_t)command->argument_bytes;
    if (command->action == ORB_ACTION_ONE_WIRE && known > OPERATION_OFFSET &&
        bytes[OPERATION_OFFSET] == ORB_ONE_WIRE_TRANSACTION) {
        length += TRANSACTION_FIELD_BYTES;
        length += known > SEND_BITS_OFFSET ? (bytes[SEND_BITS_OFFSET] + 7U) / 8 : 0;
    }
    return length;
}

static inline OrbToken command_token(const OrbModel *model, const uint8_t *bytes, size_t length)
{
    const OrbCommand *command = model->by_opcode[bytes[1]];
    return (OrbToken){command ? ORB_TOKEN_COMMAND : ORB_TOKEN_UNKNOWN, command, bytes, length};
}

/* The slow way, for a command that does not lie whole in one chunk. */
static size_t gather(OrbParser *parser, const uint8_t *bytes, size_t length, OrbToken *token)
{
    for (size_t taken = 0; taken < length;) {
        parser->pending[parser->pending_length++] = bytes[taken++];
        if (orb_parser_missing(parser) == 0) {
            *token = command_token(parser->model, parser->pending, parser->pending_length);
            parser->pending_length = 0;
            return taken;
        }
    }
    *token = (OrbToken){.kind = ORB_TOKEN_NONE};
    return length;
}

size_t orb_parser_next(OrbParser *parser, const uint8_t *bytes, size_t length, OrbToken *token)
{
    if (parser->pending_length) {
        return gather(parser, bytes, length, token);
    }
    if (bytes[0] != ORB_PREFIX) {
        const uint8_t *prefix = memchr(bytes, ORB_PREFIX, length);
        *token =
            (OrbToken){ORB_TOKEN_TEXT, NULL, bytes, prefix ? (size_t)(prefix - bytes) : length};
        return token->length;
    }
    const size_t whole = command_length(parser->model, bytes, length);
    if (whole > length) {
        return gather(parser, bytes, length, token);
    }
    *token = command_token(parser->model, bytes, whole);
    return whole;
}

size_t orb_parser_missing(const OrbParser *parser)
{
    const size_t known = parser->pending_length;
    return known ? command_length(parser->model, parser->pending, known) - known : 0;
}
