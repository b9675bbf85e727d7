import { assign } from "cache-gen/runtime";
import { z } from "zod";
import { SamplePerson } from "../generated/index.js";
import { failures, Id, Person, PersonChanges, type Route } from "../schemas.js";

const schema = { params: z.object({ id: Id }), body: PersonChanges, response: { 200: Person, ...failures } };

export const patchPerson: Route = async (app, { pool }) => {
  app.patch("/people/:id", { schema }, ({ params, body }) =>
    pool.use(async (db) => {
      const person = await SamplePerson.open(db, params.id, { concurrency: 4, lockTimeout: 2_000 });
      // The server stores a reference's id without checking it.
      if (body.Spouse && !(await SamplePerson.exists(db, body.Spouse)))
        throw Object.assign(new Error("body/Spouse No person has this id"), { statusCode: 400 });
      assign(person, body);
      await person.save();
      return person.toJSON();
    }),
  );
};
