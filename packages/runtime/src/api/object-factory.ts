import { createSlot } from "../slots/create-slot.js";
import type { ObjectFactory } from "../unit-of-work/identity-map.js";
import { CacheObject } from "./cache-object.js";

export const OBJECT_FACTORY: ObjectFactory = { createObject: () => Object.create(CacheObject.prototype), createSlot };
