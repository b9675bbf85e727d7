import type { Where } from "cache-gen/runtime";
import { z } from "zod";
import { SamplePerson } from "../generated/index.js";
import { failures, Person, type Route } from "../schemas.js";

const querystring = z.strictObject({
  name: z.string().min(1).max(50).optional(),
  state: z.string().length(2).optional(),
  bornFrom: z.iso.date().optional(),
  skip: z.coerce.number().int().min(0).max(10_000).default(0),
  take: z.coerce.number().int().min(1).max(100).default(20),
});
const Item = Person.extend({ spouseName: z.string().nullable() });
const schema = { querystring, response: { 200: z.object({ total: z.int(), items: z.array(Item) }), ...failures } };

export const listPeople: Route = async (app, { pool }) => {
  app.get("/people", { schema }, ({ query: { name, state, bornFrom, skip, take } }) =>
    pool.use(async (db) => {
      // We choose the properties and the operators. The request gives only values.
      const where: Where<SamplePerson> = {
        ...(name !== undefined && { Name: { startsWith: name } }),
        ...(state !== undefined && { Home: { State: state } }),
        ...(bornFrom !== undefined && { DOB: { gte: bornFrom } }),
      };
      const page = SamplePerson.all(db, { where, orderBy: { Name: "asc" }, skip, take, include: { Spouse: true } });
      const items = [];
      for (const person of await page) {
        const spouse = await person.Spouse.get();
        items.push({ ...person.toJSON(), spouseName: spouse?.Name ?? null });
      }
      return { total: await page.count(), items };
    }),
  );
};
