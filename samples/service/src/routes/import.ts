import { z } from "zod";
import { SamplePerson } from "../generated/index.js";
import { failures, Id, NewPerson, type Route } from "../schemas.js";

const schema = { body: z.array(NewPerson).max(1_000), response: { 201: z.object({ ids: z.array(Id) }), ...failures } };

export const importPeople: Route = async (app, { pool }) => {
  app.post("/people/import", { schema }, async ({ body }, reply) => {
    const ids = await pool.use((db) => db.createAll(SamplePerson, body));
    return reply.code(201).send({ ids });
  });
};
