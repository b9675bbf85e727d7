// What generated code tells `cache-gen/schema`. Code that a release generated must keep working: only add to this.
import type { ValueType } from "../classes/descriptor.js";
import type { SaveLimits } from "../values/save-limits.js";

/** A property's declaration, as far as it bears on a new object. */
export interface PropertyRules extends ValueType, Omit<SaveLimits, "values"> {
  /** It has an initial value, so it may be left out even if it is required. */
  readonly initial?: boolean;
  /** The server gives it a value at the save, if it is empty. */
  readonly assigned?: boolean;
  /** Its initial value breaks a limit, so it cannot be left out even if it may be empty. */
  readonly mustBeGiven?: boolean;
  /** It is part of the IdKey. */
  readonly key?: boolean;
  /** The many or children side of a relationship: the key of its members' own side, which their values leave out. */
  readonly inverse?: string;
  /** For an embedded object that holds part of the IdKey: its properties, which then differ from its class's. */
  readonly properties?: ClassRules;
}

export type ClassRules = Readonly<Record<string, PropertyRules>>;

/** Why no values can make a stored object of a class. Each is a message. */
export interface Obstacles {
  readonly create?: string | undefined;
  readonly save?: string | undefined;
}

/** Those of a schema's own class, and of the classes that it embeds or has as members. */
export interface SchemaObstacles {
  readonly own?: Obstacles;
  readonly embedded?: Readonly<Record<string, Obstacles>>;
}

export const isOptional = ({ required, initial, assigned, mustBeGiven }: PropertyRules): boolean =>
  Boolean(required ? initial || assigned : !mustBeGiven);

/** The keys of `toJSON()` that a new object gets for itself: of a schema's own class, and of those that it leads to. */
export interface OwnKeys {
  readonly own?: readonly string[];
  readonly embedded?: Readonly<Record<string, readonly string[]>>;
}
