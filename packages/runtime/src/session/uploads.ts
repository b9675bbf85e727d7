import type { ObjectState } from "../unit-of-work/object-state.js";

/**
 * A call that sends the chunks of a source. It cannot keep its turn while it waits for one, since the source may need
 * the same connection. So other calls go on meanwhile, and only those that depend on it wait for its end.
 */
export interface Upload {
  /** The stream that it writes. */
  stream?: object;
  /** The object that it changes. */
  owner?: ObjectState | undefined;
}

/** Whether a call must wait for an upload that was started before it. */
export type Dependence = (upload: Upload) => boolean;

export const onEveryUpload: Dependence = () => true;

export const onUploadsTo =
  (objects: readonly ObjectState[]): Dependence =>
  ({ owner }) =>
    objects.some((state) => state.root === owner?.root);
