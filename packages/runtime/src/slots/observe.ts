import { isPlainObject } from "../values/json.js";

export interface Observer {
  /** Called before each change, and may refuse it. */
  changing(): void;
  /** Checks a value that is being stored, and gives what to store. */
  admit?(value: unknown, key: unknown): unknown;
  changed(): void;
}

/** An array or plain object that reports changes to itself. */
export function observe<T extends object>(target: T, observer: Observer, onRead?: (value: unknown) => unknown): T {
  const change = (apply: () => boolean) => {
    observer.changing();
    const done = apply();
    observer.changed();
    return done;
  };
  return new Proxy(target, {
    ...(onRead && {
      get: (_, key) => (Object.hasOwn(target, key) ? onRead(Reflect.get(target, key)) : Reflect.get(target, key)),
    }),
    set: (_, key, value) =>
      change(() => Reflect.set(target, key, key === "length" || !observer.admit ? value : observer.admit(value, key))),
    defineProperty: (_, key, descriptor) => change(() => Reflect.defineProperty(target, key, descriptor)),
    deleteProperty: (_, key) => change(() => Reflect.deleteProperty(target, key)),
  });
}

/** The same at every depth, for `%List` and JSON values. Other values are returned as they are. */
export function observeDeeply(root: unknown, observer: Observer): unknown {
  const proxies = new WeakMap<object, object>();
  const wrap = (value: unknown): unknown => {
    if (!Array.isArray(value) && !isPlainObject(value)) return value;
    const proxy = proxies.get(value) ?? observe(value, observer, wrap);
    proxies.set(value, proxy).set(proxy, proxy);
    return proxy;
  };
  return wrap(root);
}

/** A real `Map`, so that it compares and prints as one. `Map.prototype`'s methods change it unobserved. */
export function observeMap<V>(observer: Required<Observer>): Map<string, V> {
  const map = new Map<string, V>();
  const override = (name: "set" | "delete" | "clear", admit = (args: unknown[]) => args) =>
    Object.defineProperty(map, name, {
      value(...args: unknown[]) {
        observer.changing();
        const result = Reflect.apply(Map.prototype[name], map, admit(args));
        observer.changed();
        return result;
      },
    });
  override("set", ([key, value]) => [key, observer.admit(value, key)]);
  override("delete");
  override("clear");
  return map;
}
