import { SamplePerson } from "../generated/index.js";
import { failures, NewPerson, Person, type Route } from "../schemas.js";

const schema = { body: NewPerson, response: { 201: Person, ...failures } };

export const createPerson: Route = async (app, { pool }) => {
  app.post("/people", { schema }, ({ body }, reply) =>
    pool.use(async (db) => {
      const person = await SamplePerson.create(db, body);
      const id = await person.save();
      reply.code(201).header("location", `/people/${id}`);
      return person.toJSON();
    }),
  );
};
