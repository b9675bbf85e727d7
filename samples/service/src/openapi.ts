import swagger from "@fastify/swagger";
import type { FastifyInstance } from "fastify";
import { jsonSchemaTransform } from "fastify-type-provider-zod";

export async function addOpenApi(app: FastifyInstance) {
  await app.register(swagger, {
    openapi: { openapi: "3.1.0", info: { title: "People", version: "1.0.0" } },
    transform: jsonSchemaTransform,
  });
  app.get("/openapi.json", { schema: { hide: true } }, () => app.swagger());
}
