/** A promise was broken. `kind` says which way, and is the same for every history that breaks it so. */
export class Violation extends Error {
  constructor(kind, detail) {
    super(`${kind}: ${detail}`);
    this.kind = kind;
  }
}

export const NO_ROW = "(no row)";

const isEdited = ({ disk, shown, ending }) => !ending && disk !== shown;
const clean = (disk, begun) => ({ disk, shown: disk, begun });
const ended = (ending, begun) => ({ disk: NO_ROW, ending, begun });
const dropped = ({ disk, begun }) => (disk === NO_ROW ? ended("OBJECT_DISPOSED", begun) : clean(disk, begun));

/** What undoing an add() or remove() may leave: the stored owner, or any that the member was given before. */
const undoneMoves = ({ disk, earlier = [], begun }) => [
  { disk, shown: disk === NO_ROW ? "" : disk, begun },
  ...earlier.map((move, index) => ({ ...move, disk, earlier: earlier.slice(0, index), begun })),
];

/**
 * Every state that the promises allow one property of one object to be in. An event whose effect they leave open
 * forks the states, and an observation keeps those that agree with it. If none does, a promise is broken. No value
 * is written twice, so one that was dropped or undone cannot come back unnoticed.
 *
 * A state has the value on `disk`, the value `shown` in memory, the `ending` of an object that is gone, and in `begun`
 * its state at the start of each open transaction. After add() or remove(), it also has the owner that the move was
 * made `via`, and the unsaved moves that came `earlier`.
 */
export class Cell {
  constructor(name, disk, shown, depth) {
    this.name = name;
    this.states = [{ disk, shown, begun: Array(depth).fill({ disk, shown }) }];
  }

  may(holds) {
    return this.states.some(holds);
  }

  must(holds) {
    return this.states.every(holds);
  }

  /** The value in memory, if only one is possible. */
  get shown() {
    const [{ shown }] = this.states;
    return this.must((state) => state.shown === shown) ? shown : undefined;
  }

  get mayBeEdited() {
    return this.may(isEdited);
  }

  get mustBeEdited() {
    return this.must(isEdited);
  }

  observe(kind, seen, agrees) {
    if (!this.may(agrees)) {
      const allowed = this.states.map(({ disk, shown, ending }) => ending ?? `disk "${disk}" and memory "${shown}"`);
      throw new Violation(kind, `${this.name} is "${seen}", where the promises allow ${allowed.join(", or ")}`);
    }
    this.states = this.states.filter(agrees);
  }

  edit(shown) {
    this.#changeLive(({ disk, begun }) => ({ disk, shown, begun }));
  }

  move(shown, via) {
    this.#changeLive(({ disk, begun, earlier = [], ...last }) => {
      return { disk, shown, via, earlier: isEdited({ disk, ...last }) ? [...earlier, last] : earlier, begun };
    });
  }

  /** The `owner` was reloaded. A move that has since been overridden may or may not be affected. */
  undoMovesVia(owner) {
    this.#changeLive((state) => {
      if (state.via === owner) return undoneMoves(state).filter(({ via }) => via !== owner);
      return state.earlier?.some(({ via }) => via === owner) ? [state, ...undoneMoves(state)] : state;
    });
  }

  /** The `owner` is gone, so a member that was moving to it may be back where it was. */
  loseOwner(owner) {
    this.#changeLive((state) => (state.shown === owner ? [state, ...undoneMoves(state)] : state));
  }

  store() {
    this.#changeLive(({ shown, begun }) => clean(shown, begun));
  }

  drop() {
    this.#changeLive(dropped);
  }

  /** A stored member's add() or remove() is its owner's edit, and stays. */
  dispose() {
    this.#changeLive((state) => (state.via && state.disk !== NO_ROW ? { ...state, earlier: [] } : dropped(state)));
  }

  delete() {
    this.#changeLive(({ begun }) => ended("OBJECT_DELETED", begun));
  }

  /** Allows both the states that `change` leads to, and those from before it. */
  perhaps(change) {
    const before = this.states;
    change();
    this.#become([...before, ...this.states]);
  }

  begin() {
    this.#change(({ begun, ...state }) => ({ ...state, begun: [...begun, state] }));
  }

  commit() {
    this.#change((state) => ({ ...state, begun: state.begun.slice(0, -1) }));
  }

  /** `fate` is "reloaded", "kept" or "either". `mayStayWith` tells the owners that a never-saved member need not leave. */
  rollBack(fate, mayStayWith) {
    this.#change((state) => {
      const [start, begun] = [state.begun.at(-1), state.begun.slice(0, -1)];
      const [now, kept] = [
        { ...state, begun },
        { ...start, begun },
      ];
      if (start.ending) return now;
      if (start.disk !== NO_ROW) {
        if (fate === "reloaded") return clean(start.disk, begun);
        if (start.via) return [kept, ...undoneMoves(kept)];
        return fate === "kept" ? kept : [kept, clean(start.disk, begun)];
      }
      if (state.disk !== NO_ROW || state.ending === "OBJECT_DELETED") return ended("OBJECT_ROLLED_BACK", begun);
      if (state.ending || !mayStayWith) return now;
      if (state.shown === start.shown && !state.via) return now;
      return [kept, ...undoneMoves(kept), ...(mayStayWith(state.shown) ? [now] : [])];
    });
  }

  #changeLive(next) {
    this.#change((state) => (state.ending ? state : next(state)));
  }

  #change(next) {
    this.#become(this.states.flatMap(next));
  }

  #become(states) {
    this.states =
      states.length > 1 ? [...new Map(states.map((state) => [JSON.stringify(state), state])).values()] : states;
  }
}
