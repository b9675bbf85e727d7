import { CacheError, ConnectionError, MarshalError, NotFoundError, SqlError, StatusError } from "cache-gen/runtime";
import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";

type Answer = [status: number, message: string];

const BY_KIND: Record<StatusError["kind"], Answer> = {
  unique: [409, "A value that must be unique is already in use."],
  version: [409, "Someone else has changed this record."],
  referenced: [409, "Another record refers to this one."],
  lock: [409, "Someone else is editing this record."],
  required: [400, "A required value is missing."],
  invalid: [400, "A value is not valid."],
  other: [500, "Something went wrong."],
};

// The messages are our own, because the server's can quote stored data.
function answerTo(error: FastifyError | CacheError): Answer {
  if (error instanceof StatusError || error instanceof SqlError) return BY_KIND[error.kind];
  if (error instanceof NotFoundError) return [404, "There is no such record."];
  if (error instanceof MarshalError && error.code === "INVALID_VALUE") return BY_KIND.invalid;
  if (error instanceof ConnectionError && error.outcomeUnknown)
    return [504, "The database did not answer. Check whether a change was stored before you send it again."];
  if (error instanceof ConnectionError) return [503, "The database is not available."];
  if ("statusCode" in error && error.statusCode && error.statusCode < 500) return [error.statusCode, error.message];
  return BY_KIND.other;
}

export function sendError(error: FastifyError | CacheError, request: FastifyRequest, reply: FastifyReply) {
  const [status, message] = answerTo(error);
  if (status >= 500) request.log.error(error);
  return reply.code(status).send({ message, index: error instanceof CacheError ? error.index : undefined });
}
