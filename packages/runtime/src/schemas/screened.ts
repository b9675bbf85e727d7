import { z } from "zod";
import { dropsKeys, passOverKeys } from "./unknown-keys.js";

type Payload = z.core.ParsePayload;

/** Looks at a value first, and may change it or add issues. It gives true if the value needs no more checking. */
export type Screen = (payload: Payload, dropsKeys: boolean, schema: z.ZodType) => boolean;

type Screened = z.ZodType & { readonly _zod: { readonly def: { readonly screen?: Screen } } };

const subclasses = new Map<z.core.$constructor<z.ZodType>, z.core.$constructor<Screened>>();

/**
 * The same kind of schema, with a screen before it. A union, a pipe or a refinement would do as much, but would take
 * away `.shape`, `.partial()` and `.extend()`.
 */
export function screened<Schema extends z.ZodType>(schema: Schema, screen: Screen): Schema {
  const base: z.core.$constructor<z.ZodType> = schema.constructor as never;
  let subclass = subclasses.get(base);
  if (!subclass) {
    subclass = z.core.$constructor<Screened>(`Screened${base.name}`, (instance, def) => {
      base.init(instance, def);
      const { parse } = instance._zod;
      instance._zod.parse = (payload, outer) => {
        const context = instance instanceof z.ZodObject ? passOverKeys(instance, payload, outer) : outer;
        return def.screen?.(payload, dropsKeys(context), instance) ? payload : parse(payload, context);
      };
    });
    subclasses.set(base, subclass);
  }
  return new subclass(z.core.util.mergeDefs(schema._zod.def, { screen })) as z.ZodType as Schema;
}

export function report(payload: Payload, message: string | undefined): true {
  if (message) payload.issues.push({ code: "custom", message, input: payload.value });
  return true;
}
