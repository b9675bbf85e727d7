import { UNTYPED_PERSISTENT } from "../classes/class-info.js";
import { Outcome } from "../drivers/batch.js";
import { CacheError } from "../errors.js";
import { PAGE_SIZE } from "../objects/members.js";
import { hasOwnIds } from "../objects/open-batch.js";
import { OpenMany } from "../objects/open-many.js";
import { refresh } from "../objects/refreshing.js";
import type { Session } from "../session/session.js";
import type { Turn } from "../session/turn.js";
import type { ObjectState } from "../unit-of-work/object-state.js";
import { isEmpty } from "../values/wire.js";
import { ElementLink } from "./links.js";
import { ReferenceSlot } from "./reference-slot.js";
import { RelationshipSlot } from "./relationship-slot.js";

export type Link = ReferenceSlot | RelationshipSlot | ElementLink;

// The server builds a reply in its process's memory, so one batch may ask for only so much.
const MAX_REFERENCES = 500;
const MAX_RELATIONSHIPS = 100;
const MAX_MEMBERS = 4000;

/** A reload in the same call can make an answer out of date, so a link gets a second try. */
const MAX_TRIES = 2;

/**
 * Loads links for one call, many to a batch, with the steps that their own `get()` and `toArray()` use. A link that
 * fails is left as it was, and its own call then gives the error.
 */
export class LinkLoader {
  readonly #session: Session;
  readonly #turn: Turn;
  /** The objects that this call has opened, and so need not reload. */
  readonly #current: Set<ObjectState>;
  readonly #visited = new Set<ObjectState>();
  readonly #tries = new Map<Link, number>();

  constructor(session: Session, turn: Turn, roots: readonly ObjectState[]) {
    this.#session = session;
    this.#turn = turn;
    this.#current = new Set(roots);
  }

  /** Drops what earlier calls loaded for an owner. An edited one has had no reload to do so. */
  visit({ root }: ObjectState): void {
    if (!this.#visited.has(root)) this.#session.work.ahead.forget(root);
    this.#visited.add(root);
  }

  /** Whether a link that gives `targets` with no call is still to be loaded. */
  needs(link: Link, targets: readonly ObjectState[] | undefined): boolean {
    const tries = this.#tries.get(link) ?? 0;
    return targets ? tries === 0 && targets.some((target) => this.#mayBeStale(target)) : tries < MAX_TRIES;
  }

  #mayBeStale(state: ObjectState): boolean {
    return (
      state.status === "live" && state.id !== null && !this.#current.has(state) && !this.#session.work.isDirty(state)
    );
  }

  async load(links: readonly Link[]): Promise<void> {
    for (const link of links) this.#tries.set(link, (this.#tries.get(link) ?? 0) + 1);
    const references = links.flatMap((link) => (link instanceof RelationshipSlot ? [] : link));
    const relationships = links.filter((link) => link instanceof RelationshipSlot);
    for (const { state, property } of relationships)
      await this.#session.classes.prepareNamed(state.info.generated?.catalog, property.class);
    const readers = relationships.map((slot) => ({ slot, addPage: slot.readAhead() }));
    while (references.length + readers.length > 0) {
      const unfinished = await this.#run(references.splice(0, MAX_REFERENCES), readers.splice(0, MAX_RELATIONSHIPS));
      readers.push(...unfinished);
    }
  }

  /** One batch. Gives the relationships that have more pages. */
  async #run(references: readonly (ReferenceSlot | ElementLink)[], readers: readonly Reader[]): Promise<Reader[]> {
    const turn = this.#turn;
    const { work } = turn;
    const opening = new OpenMany(turn, this.#current);
    const takers = new Map<Link, (outcome: Outcome) => readonly ObjectState[]>();
    for (const link of references) {
      const take = await this.#open(opening, link);
      if (take) takers.set(link, take);
    }
    const known = readers.flatMap(({ slot }) => work.knownMembersOf(slot)).filter((state) => this.#mayBeStale(state));
    for (const member of known.slice(0, MAX_MEMBERS)) await opening.renew(member);
    // An edited owner was not reloaded, so the server may still have members that we have let go of.
    const unrenewed = new Set<Link>(
      readers.map(({ slot }) => slot).filter(({ state }) => work.isDirty(state) && work.isSwizzled(state)),
    );
    const swizzled = references.filter((link) => link instanceof ReferenceSlot).filter((slot) => !takers.has(slot));

    // Reloads go first, since they drop the links that the other steps load.
    const batch = turn.batch();
    const start = batch.steps.length;
    opening.addTo(batch);
    for (const slot of swizzled) takers.set(slot, slot.addLoadAhead(batch));
    const limit = Math.min(PAGE_SIZE, Math.floor(MAX_MEMBERS / readers.length));
    const unfinished: Reader[] = [];
    for (const reader of readers) {
      const takePage = reader.addPage(batch, limit);
      takers.set(reader.slot, (outcome) => {
        const { members, key } = takePage(outcome);
        if (!isEmpty(key)) unfinished.push(reader);
        return members;
      });
    }

    const outcome = batch.steps.length > start ? await turn.run(batch) : NOTHING_ASKED;
    const { justMet } = work;
    await opening.settle(outcome);
    const stale = new Set<ObjectState>();
    for (const [link, take] of takers) {
      try {
        for (const target of take(outcome)) {
          const isNew = justMet.has(target) && (target.info.onOpen || !unrenewed.has(link));
          if (!isNew && this.#mayBeStale(target)) stale.add(target);
          this.#current.add(target);
        }
      } catch (error) {
        if (!(error instanceof CacheError)) throw error;
        this.#tries.set(link, MAX_TRIES);
      }
    }
    // These were not foreseen, such as a member that has come from another owner.
    await refresh(turn, [...stale]);
    return unfinished;
  }

  /** For a link whose object is opened by its id, gives the function that takes the object. */
  async #open(opening: OpenMany, link: ReferenceSlot | ElementLink): Promise<(() => ObjectState[]) | undefined> {
    const { state, property } = link instanceof ElementLink ? ElementLink.slotOf(link) : link;
    const { classes, work } = this.#session;
    const { class: className = "" } = property;
    const catalog = state.info.generated?.catalog;
    const info = (await catalog?.find(className)) ?? UNTYPED_PERSISTENT;
    await classes.prepare(info);
    const id = link instanceof ElementLink ? link.id : link.deletedTarget?.id;
    if (!id) {
      // The server follows a reference to its copy in memory, however old, so that is brought up to date first.
      const [loaded] = link instanceof ReferenceSlot ? link.targets() : [];
      const targetId = link instanceof ReferenceSlot && property.type === "reference" && link.targetId;
      if (loaded?.status === "live") await opening.renew(loaded);
      else if (targetId && info.generated && hasOwnIds(info)) await opening.ask(info, className, targetId);
      return undefined;
    }
    const opened = await opening.ask(info, className, id);
    const keep = work.ahead.expect(state, link);
    return () => {
      const target = opened();
      if (!target) keep(null);
      else if (link instanceof ElementLink) ElementLink.pointAt(link, target);
      return [];
    };
  }
}

interface Reader {
  readonly slot: RelationshipSlot;
  readonly addPage: ReturnType<RelationshipSlot["readAhead"]>;
}

const NOTHING_ASKED = new Outcome([], [], undefined, []);
