import { createPool } from "cache-gen/runtime";
import Fastify, { type FastifyServerOptions } from "fastify";
import { serializerCompiler, validatorCompiler } from "fastify-type-provider-zod";
import { sendError } from "./errors.js";
import { addOpenApi } from "./openapi.js";
import { createPerson } from "./routes/create.js";
import { getPerson } from "./routes/get.js";
import { importPeople } from "./routes/import.js";
import { listPeople } from "./routes/list.js";
import { patchPerson } from "./routes/patch.js";
import { closeGently } from "./shutdown.js";

export async function buildApp(url: string, options: FastifyServerOptions = { logger: true }) {
  const app = Fastify(options);
  const pool = createPool(url, {
    max: 4,
    queueTimeout: 5_000,
    idleTimeout: 60_000,
    onCall: (call) => app.log[call.roundTrips > 0 || call.error ? "info" : "debug"](call, "database call"),
  });
  closeGently(app, pool);

  app.setValidatorCompiler(validatorCompiler);
  app.setSerializerCompiler(serializerCompiler);
  app.setErrorHandler(sendError);
  await addOpenApi(app);
  await app.register(getPerson, { pool });
  await app.register(listPeople, { pool });
  await app.register(createPerson, { pool });
  await app.register(patchPerson, { pool });
  await app.register(importPeople, { pool });
  return app;
}
