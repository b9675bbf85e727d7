import type { Pool } from "cache-gen/runtime";
import type { FastifyPluginAsyncZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { SamplePersonDtoSchema } from "./generated/dto.js";

export type Route = FastifyPluginAsyncZod<{ pool: Pool }>;

const { id, Name, SSN, DOB, Home, Spouse, FavoriteColors } = SamplePersonDtoSchema.shape;
const Address = Home.partial().strict();

export const Id = z.string().regex(/^[1-9]\d{0,14}$/);

// What a reply shows. z.object drops every other key, such as SSN or an employee's Salary.
export const Person = z.object({ id, Name, DOB, Home, Spouse, FavoriteColors });

// What a request may set. z.strictObject refuses every other key.
export const NewPerson = z
  .strictObject({ Name, SSN, DOB, Home: Address, FavoriteColors })
  .partial({ DOB: true, Home: true, FavoriteColors: true });
export const PersonChanges = NewPerson.omit({ SSN: true }).extend({ Spouse: Id.nullable() }).partial();

const Failure = z.object({ message: z.string(), index: z.int().optional() });
export const failures = { "4xx": Failure, "5xx": Failure };
