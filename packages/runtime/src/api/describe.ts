import { infoOf } from "../classes/class-info.js";
import { findState } from "../unit-of-work/object-state.js";

/** Member names are the TypeScript ones, inherited members included. */
export interface Description {
  readonly className: string;
  readonly properties: readonly string[];
  readonly methods: readonly string[];
  readonly classMethods: readonly string[];
  readonly queries: readonly string[];
}

/** Lists the members of a generated class or of an object. An untyped object has a class name and no members. */
export function describe(classOrObject: object): Description {
  const state = findState(classOrObject);
  const info = state?.info ?? infoOf(classOrObject);
  return { className: state?.className ?? info.name, properties: [...info.properties.keys()], ...info.members };
}
