import { z } from "zod";
import { SamplePerson } from "../generated/index.js";
import { failures, Id, Person, type Route } from "../schemas.js";

const schema = { params: z.object({ id: Id }), response: { 200: Person, ...failures } };

export const getPerson: Route = async (app, { pool }) => {
  app.get("/people/:id", { schema }, ({ params }) =>
    pool.use(async (db) => {
      const person = await SamplePerson.open(db, params.id);
      return person.toJSON();
    }),
  );
};
