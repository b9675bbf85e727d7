import type { CompiledClass, Library } from "../model/library.js";
import { extendsRow } from "../model/queries/overrides.js";
import { fitAdded, isAdded, subclassesOf } from "./added-members.js";
import { type Member, MemberBuilder } from "./members.js";
import { type ClassNames, NameScope, nameClasses, RESERVED } from "./names.js";
import type { GenerateOptions } from "./options.js";

export interface PlannedMember {
  /** The TypeScript name. */
  readonly key: string;
  /** Its key in `members`. Kept, since making it anew for every subclass is slow. */
  readonly identity: string;
  readonly member: Member;
}

export type RuntimeBase = "Persistent" | "Registered" | "CacheObject";

/** Everything about one generated class that is decided before any text is written. */
export interface ClassPlan {
  readonly names: ClassNames;
  readonly compiled: CompiledClass;
  readonly runtimeBase: RuntimeBase;
  /** The generated class that it extends in TypeScript, if it can. */
  readonly base: ClassPlan | undefined;
  /** Its generated ancestors on the server. */
  readonly ancestors: readonly string[];
  readonly members: ReadonlyMap<string, PlannedMember>;
  /** The members that its file declares: all of them, unless it has a base. */
  readonly declared: readonly PlannedMember[];
}

const isStatic = ({ kind }: Member) => kind !== "properties" && kind !== "methods";
const identityOf = ({ kind, name }: Member) => `${kind} ${name}`;

/** Argument names, limits and SQL's names do not show in a TypeScript type. */
const typeKey = (member: Member) =>
  JSON.stringify(member.descriptor, function (key, value) {
    // An inferred result is declared so that it fits any that it overrides, or is overridden by.
    if (this.inferred && (key === "inferred" || key === "returns")) return undefined;
    const isColumn = member.kind === "queries" && member.descriptor.columns?.includes(this);
    return (key === "name" && !isColumn) || ["scale", "truncateAt", "column"].includes(key) ? undefined : value;
  });

function fitsType(own: Member, inherited: Member): boolean {
  if (own.kind !== "queries" || inherited.kind !== "queries" || !extendsRow(own.descriptor, inherited.descriptor))
    return typeKey(own) === typeKey(inherited);
  const [ownArguments, inheritedArguments] = [own, inherited].map((query) =>
    typeKey({ ...query, descriptor: { args: query.descriptor.args } }),
  );
  return ownArguments === inheritedArguments;
}

export function runtimeBaseOf({ kind }: CompiledClass): RuntimeBase {
  if (kind === "persistent") return "Persistent";
  return kind === "static" || kind === "datatype" ? "CacheObject" : "Registered";
}

/** Plans classes one at a time. Only superclasses and subclasses are remembered, which keeps a large run's memory low. */
export class Plan {
  /** The generated classes, by their Caché names. */
  readonly names: ReadonlyMap<string, ClassNames>;
  readonly #builder: MemberBuilder;
  readonly #plans = new Map<string, ClassPlan>();
  readonly #subclasses: ReadonlyMap<string, readonly CompiledClass[]>;
  readonly #looselyExtended = new Set<string>();
  readonly #opensWithCallback = new Set<string>();

  constructor(
    readonly library: Library,
    selected: readonly CompiledClass[],
    readonly options: GenerateOptions,
  ) {
    this.names = nameClasses(selected.map(({ name }) => name));
    this.#builder = new MemberBuilder(library, options);
    this.#subclasses = subclassesOf(selected);
    for (const compiled of selected) {
      const loose = new Set(this.ancestorsOf(compiled));
      for (let base = loose.size > 0 ? this.#remembered(compiled).base : undefined; base; base = base.base)
        loose.delete(base.compiled.name);
      for (const name of loose) this.#looselyExtended.add(name);
    }
    for (const { name, ancestors, methods } of library.classes) {
      if (methods.has("%OnOpen")) for (const affected of [name, ...ancestors]) this.#opensWithCallback.add(affected);
    }
  }

  /** Whether some subclass is not also its subtype in TypeScript. */
  isLooselyExtended(name: string): boolean {
    return this.#looselyExtended.has(name);
  }

  /** Whether opening this class can run an `%OnOpen`. */
  opensWithCallback(name: string): boolean {
    return this.#opensWithCallback.has(name);
  }

  /** The generated ones only. */
  ancestorsOf({ ancestors }: CompiledClass): string[] {
    return [...ancestors].filter((name) => this.names.has(name)).sort();
  }

  /** Needs no planning: every class with a generated ancestor was planned at the start. */
  baseOf({ name }: CompiledClass): ClassPlan | undefined {
    return this.#plans.get(name)?.base;
  }

  of(compiled: CompiledClass): ClassPlan {
    return this.#plans.get(compiled.name) ?? this.#plan(compiled);
  }

  #remembered(compiled: CompiledClass): ClassPlan {
    const plan = this.of(compiled);
    this.#plans.set(compiled.name, plan);
    return plan;
  }

  #plan(compiled: CompiledClass): ClassPlan {
    const parent = this.#parentOf(compiled);
    const inherited = [...(parent?.members.values() ?? [])];

    // Inherited members keep their names, so that a subclass renames only its own.
    const keysOf = (statics: boolean) =>
      inherited.filter(({ member }) => isStatic(member) === statics).map(({ key }) => key);
    const scopes = {
      instance: new NameScope(RESERVED.instance, keysOf(false)),
      static: new NameScope(RESERVED.static, keysOf(true)),
    };
    const members = new Map<string, PlannedMember>();
    for (const member of this.#membersOf(compiled)) {
      const identity = identityOf(member);
      const key =
        parent?.members.get(identity)?.key ?? scopes[isStatic(member) ? "static" : "instance"].claim(member.name);
      members.set(identity, { key, identity, member });
    }

    // ObjectScript lets an override change a signature, and TypeScript does not. Such a class declares all its members.
    const runtimeBase = runtimeBaseOf(compiled);
    const keepsType = ({ identity, member }: PlannedMember) => {
      const own = members.get(identity)?.member;
      // A subclass can give an inherited property a setter, and can change no other member without declaring it.
      return (
        own !== undefined &&
        (own === member ||
          own.kind === "constants" ||
          (own.origin === member.origin && own.kind !== "properties") ||
          fitsType(own, member))
      );
    };
    const base = parent?.runtimeBase === runtimeBase && inherited.every(keepsType) ? parent : undefined;
    const declared = [...members.values()].filter(
      ({ identity, member }) => !base || base.members.get(identity)?.member.origin !== member.origin,
    );
    const names = this.names.get(compiled.name) as ClassNames;
    return { names, compiled, runtimeBase, base, ancestors: this.ancestorsOf(compiled), members, declared };
  }

  /** In the order in which they claim their names. */
  #membersOf(compiled: CompiledClass): Member[] {
    const written: Member[] = [];
    const added: Member[] = [];
    for (const member of this.#builder.membersOf(compiled)) {
      if (!isAdded(this.library, member)) written.push(member);
      else {
        const keepsType = (subclass: CompiledClass) =>
          this.#builder
            .membersOf(subclass)
            .some((own) => own.name === member.name && own.kind === member.kind && typeKey(own) === typeKey(member));
        const fitted = fitAdded(member, this.#subclasses.get(compiled.name) ?? [], keepsType);
        if (fitted) added.push(fitted);
      }
    }
    return written.concat(added);
  }

  #parentOf({ primaryChain }: CompiledClass): ClassPlan | undefined {
    const name = primaryChain.find((ancestor, depth) => depth > 0 && this.names.has(ancestor));
    return name === undefined ? undefined : this.#remembered(this.library.find(name) as CompiledClass);
  }
}
