import { Ref as Variable } from "../values/variable.js";
import type { CacheValue } from "./types.js";

/** A variable to pass as a ByRef or Output argument. After the call, `value` is what the method left in it. */
export type Ref<T = CacheValue> = Variable<T>;

/** Makes a variable for a ByRef or Output argument. */
export const ref = <T = CacheValue>(value?: T | null): Ref<T> => new Variable(value);
