import type { IdentityMap } from "./identity-map.js";
import { MultiMap } from "./multi-map.js";
import { type Entry, isOfClass } from "./object-state.js";

/** One step into an object: a property, and for a collection the key of an element. */
export interface Hop {
  readonly property: string;
  readonly key?: string | undefined;
}

/** A stored object by its class and id, whether or not it is in memory. */
export interface Row {
  readonly className: string;
  readonly id: string;
}

/** A reference from a persistent object, or from one embedded in it. */
export interface Edge {
  readonly from: Entry;
  readonly hops: readonly Hop[];
  /** An entry only while the target has no id. */
  readonly to: Row | Entry;
  /** The target's property that leads back, if this is one side of a relationship. */
  readonly inverse?: string | undefined;
}

export type Vertex = Row | Entry;

/** A vertex, with the last step of a shortest way to it: along `edge`, or against it from an owner to a member. */
export interface Visit {
  readonly vertex: Vertex;
  readonly from?: Visit;
  readonly edge?: Edge;
  readonly isAgainst?: boolean;
}

export const isEntry = (vertex: Vertex): vertex is Entry => "oref" in vertex;

const keyOf = (vertex: Vertex) => (isEntry(vertex) ? vertex : `${vertex.className} ${vertex.id}`);

const MIN_WAYPOINTS = 1000;
const MAX_BACKWARD_SEARCH = 1000;

/**
 * Which objects refer to which, by id, so that a link counts whether or not it was loaded. An object that has been
 * released stays as a _waypoint_ while it lies between two that are in use: garbage collection then changes nothing.
 */
export class ObjectGraph {
  readonly #identities: IdentityMap;
  readonly #outgoing = new Map<Entry, readonly Edge[]>();
  readonly #incoming = new MultiMap<string | Entry, Edge>();
  readonly #waypoints = new MultiMap<string, Entry>();
  #addedSinceSweep = 0;
  #keptBySweep = 0;

  constructor(identities: IdentityMap) {
    this.#identities = identities;
  }

  edgesFrom(entry: Entry): readonly Edge[] {
    return this.#outgoing.get(entry) ?? [];
  }

  edgesTo(vertex: Vertex): Edge[] {
    const byId = vertex.id === null ? [] : [...this.#incoming.get(vertex.id)];
    const matches = ({ className }: Row) =>
      isEntry(vertex) ? isOfClass(vertex, className) : vertex.className === className;
    const edges = byId.filter((edge) => matches(edge.to as Row));
    return isEntry(vertex) ? edges.concat([...this.#incoming.get(vertex)]) : edges;
  }

  setEdges(entry: Entry, edges: readonly Edge[]): void {
    this.#unlink(entry);
    if (edges.length > 0) this.#outgoing.set(entry, edges);
    for (const edge of edges) this.#incoming.add(isEntry(edge.to) ? edge.to : edge.to.id, edge);
    // What is known of the row now replaces what was known of it earlier.
    for (const old of entry.id === null ? [] : this.#waypoints.get(entry.id)) {
      if (old === entry) this.#waypoints.delete(entry.id as string, old);
      else if (old.oref.className === entry.oref.className) this.#removeWaypoint(old);
    }
  }

  /** The client no longer has the object. */
  release(entry: Entry): void {
    if (entry.id === null || !this.#outgoing.has(entry)) {
      this.#unlink(entry);
      return;
    }
    this.#waypoints.add(entry.id, entry);
    if (++this.#addedSinceSweep > MIN_WAYPOINTS + this.#keptBySweep + this.#identities.size) this.#sweep();
  }

  /**
   * Visits all that `start` leads to, nearest first. `goesOn` says whether to go past a vertex. An owner's
   * `formerMembers` come last, since there is no edge to them that the server could be made to follow.
   */
  *walk(start: Vertex, goesOn: (visit: Visit) => boolean, formerMembers?: (of: Vertex) => Entry[]): Generator<Visit> {
    const seen = new Set<string | Entry>();
    const starts: Visit[] = [{ vertex: start }];
    for (const first of starts) {
      const visits: Visit[] = [];
      const reach = (visit: Visit) => {
        const key = keyOf(visit.vertex);
        if (!seen.has(key)) visits.push(visit);
        seen.add(key);
      };
      reach(first);
      for (const from of visits) {
        yield from;
        if (from.from && !goesOn(from)) continue;
        const { vertex } = from;
        for (const edge of isEntry(vertex) ? this.edgesFrom(vertex) : [])
          reach({ vertex: this.#resolve(edge), from, edge });
        for (const edge of this.edgesTo(vertex))
          if (edge.inverse !== undefined) reach({ vertex: edge.from, from, edge, isAgainst: true });
        for (const member of formerMembers?.(vertex) ?? []) starts.push({ vertex: member, from });
      }
    }
  }

  /** Searches backwards from the targets, and gives up with a yes if that gets long. */
  mayLeadToAny(start: Entry, targets: readonly Entry[], formerOwners: (of: Vertex) => readonly Vertex[]): boolean {
    const reached = new Map<string | Entry, Vertex>(targets.map((target) => [target, target]));
    for (const vertex of reached.values()) {
      if (vertex === start || reached.size > MAX_BACKWARD_SEARCH) return true;
      const sides = isEntry(vertex) ? this.edgesFrom(vertex).filter((edge) => edge.inverse !== undefined) : [];
      const owners = [...sides.map((edge) => edge.to), ...formerOwners(vertex)].map((to) => this.#resolve({ to }));
      for (const source of [...this.edgesTo(vertex).map((edge) => edge.from), ...owners])
        reached.set(keyOf(source), source);
    }
    return false;
  }

  #resolve({ to }: Pick<Edge, "to">): Vertex {
    if (isEntry(to) && (to.id === null || this.#identities.entryOf(to.oref) === to)) return to;
    const row = isEntry(to) ? { className: to.oref.className, id: to.id as string } : to;
    return (
      this.#identities.entryOfRow(row.className, row.id) ??
      [...this.#waypoints.get(row.id)].find((entry) => isOfClass(entry, row.className)) ??
      row
    );
  }

  #unlink(entry: Entry): void {
    for (const edge of this.edgesFrom(entry)) this.#incoming.delete(isEntry(edge.to) ? edge.to : edge.to.id, edge);
    this.#outgoing.delete(entry);
  }

  #removeWaypoint(entry: Entry): void {
    this.#waypoints.delete(entry.id as string, entry);
    this.#unlink(entry);
  }

  /** Keeps one way between each two anchors: the objects in use, and those that they refer to. */
  #sweep(): void {
    const anchors = new Map<string | Entry, Vertex>();
    for (const entry of this.#identities.entries()) {
      for (const vertex of [entry, ...this.edgesFrom(entry).map((edge) => this.#resolve(edge))])
        anchors.set(keyOf(vertex), vertex);
    }
    const isAnchor = ({ vertex }: Visit) => anchors.has(keyOf(vertex));
    const needed = new Set<Vertex>(anchors.values());
    for (const anchor of anchors.values()) {
      const onTheWay = new Set<Visit>();
      for (const visit of this.walk(anchor, (visit) => !isAnchor(visit))) if (isAnchor(visit)) onTheWay.add(visit);
      for (const { vertex, from } of onTheWay) {
        needed.add(vertex);
        if (from) onTheWay.add(from);
      }
    }
    this.#addedSinceSweep = 0;
    this.#keptBySweep = 0;
    for (const waypoint of this.#waypoints.values()) {
      if (needed.has(waypoint)) this.#keptBySweep++;
      else this.#removeWaypoint(waypoint);
    }
  }
}
