import type { Catalog } from "../classes/catalog.js";
import {
  type ClassInfo,
  classInfos,
  infoOf,
  isField,
  isUnresolved,
  notFound,
  type Property,
} from "../classes/class-info.js";
import type { ClassDescriptor } from "../classes/descriptor.js";
import { callTyped } from "../objects/calls.js";
import { type OpenOptions, openByKey } from "../objects/opening.js";
import { runClassQuery } from "../queries/class-queries.js";
import { sessionOfState } from "../session/session.js";
import { openingOf } from "../slots/including.js";
import { stateOf } from "../unit-of-work/object-state.js";
import { sessionOf } from "./session-of.js";

type Named<T> = T & { readonly name: string };

const named = <T extends { name?: string }>(members: Readonly<Record<string, T>> = {}): [string, Named<T>][] =>
  Object.entries(members).map(([key, member]) => [key, { ...member, name: member.name ?? key }]);

function install(target: object, key: string, value: unknown): void {
  Object.defineProperty(target, key, { value, configurable: true, writable: true });
}

function accessorsOf({ key, readOnly, calculated, many, type, collection }: Property): PropertyDescriptor {
  const assignable =
    !readOnly && isField({ type, collection, calculated, many }) && (type !== "reference" || collection);
  return {
    configurable: true,
    enumerable: true,
    get() {
      return stateOf(this).slot(key).read();
    },
    set: assignable
      ? function (this: object, value: unknown) {
          stateOf(this).slot(key).write(value);
        }
      : undefined,
  };
}

let evaluations = 0;

function classInfo(type: { prototype: object }, catalog: Catalog, descriptor: ClassDescriptor): ClassInfo {
  const base = classInfos.get(Object.getPrototypeOf(type));
  const properties = new Map(base?.properties);
  for (const [key, property] of named(descriptor.properties)) properties.set(key, { ...property, key });
  const keys = (kind: keyof ClassInfo["members"]) => [
    ...new Set([...(base?.members[kind] ?? []), ...Object.keys(descriptor[kind] ?? {})]),
  ];
  const stored = [...properties.values()].filter(({ calculated, many }) => !calculated && !many);
  let ownProperties: PropertyDescriptorMap | undefined;
  return {
    name: descriptor.name,
    generated: {
      prototype: type.prototype,
      catalog,
      order: ++evaluations,
      get ownProperties() {
        ownProperties ??= Object.fromEntries(stored.map((property) => [property.key, accessorsOf(property)]));
        return ownProperties;
      },
    },
    lineage: new Set([descriptor.name, ...catalog.ancestorsOf(descriptor.name)]),
    persistent: descriptor.persistent ?? false,
    table: descriptor.table,
    idType: descriptor.idType,
    onOpen: descriptor.onOpen,
    properties,
    fields: [...properties.values()].filter(isField),
    members: { methods: keys("methods"), classMethods: keys("classMethods"), queries: keys("queries") },
  };
}

/**
 * Gives a generated class the behaviour that its declarations promise. For generated code only. The descriptor
 * is checked where it is made: checking each one again would double users' compile times.
 */
export function define(type: { prototype: object }, catalog: Catalog, generated: unknown): void {
  const descriptor = generated as ClassDescriptor;
  const info = classInfo(type, catalog, descriptor);
  classInfos.set(type, info);
  catalog.register(info);
  for (const field of info.fields) if (isUnresolved(field)) notFound.add(field.class);

  for (const [key, property] of named(descriptor.properties))
    Object.defineProperty(type.prototype, key, accessorsOf({ ...property, key }));
  for (const [key, method] of named(descriptor.methods)) {
    install(type.prototype, key, async function (this: object, ...args: unknown[]) {
      const state = stateOf(this);
      return await callTyped(sessionOfState(state), state.info, state, method, args);
    });
  }
  for (const [key, method] of named(descriptor.classMethods)) {
    install(type, key, async function (this: unknown, db: unknown, ...args: unknown[]) {
      const receiver = receiverInfo(this, info);
      return await callTyped(sessionOf(db), receiver, receiver.name, method, args);
    });
  }
  for (const [key, query] of named(descriptor.queries)) {
    install(type, key, function (this: unknown, db: unknown, ...args: unknown[]) {
      return runClassQuery(sessionOf(db), receiverInfo(this, info), query, args);
    });
  }
  for (const [key, { value }] of Object.entries(descriptor.constants ?? {}))
    Object.defineProperty(type, key, { value, configurable: true });
  for (const [key, index] of Object.entries(descriptor.keys ?? {})) {
    install(type, key, async function (this: unknown, db: unknown, ...args: unknown[]) {
      const [session, receiver] = [sessionOf(db), receiverInfo(this, info)];
      const options = openingOf(session, receiver, args[index.args.length] as OpenOptions | undefined, index.index);
      return await openByKey(session, receiver, index, args, options);
    });
  }
}

/** An inherited class method runs as the subclass; one taken off its class runs as the class that declares it. */
const receiverInfo = (receiver: unknown, declaring: ClassInfo) =>
  typeof receiver === "function" ? infoOf(receiver) : declaring;
