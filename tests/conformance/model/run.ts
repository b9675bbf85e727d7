// Plays a history: its tasks, their transactions, and the steps in both.
import { CacheError, connect, createPool } from "cache-gen/runtime";
import { gate } from "../../support/gate.js";
import { CALLS, CALLS_BY_ID, OTHER_STEPS } from "./calls.js";
import { Violation } from "./cell.js";
import { Disk } from "./disk.js";
import { EDITS } from "./edits.js";
import { Oracle } from "./oracle.js";
import { Program, resultOf } from "./program.js";

const boom = new Error("thrown by the history");

async function runStep(program, { name, nodes }) {
  const records = nodes.map((n) => program.record(n));
  if (name.startsWith("saveBy") && (await program.refersToDisposedDraft())) return program.tally("skipped");
  if (name in OTHER_STEPS) return await OTHER_STEPS[name](program, ...records);
  if (name in CALLS_BY_ID) return records[0].id === null || (await CALLS_BY_ID[name](program, records[0]));
  const held = await program.holdAll(records);
  if (held) (EDITS[name] ?? CALLS[name])(program, ...held);
  else program.tally("skipped");
}

async function runSteps(program, steps) {
  for (const step of steps) {
    await (step.name ? runStep(program, step) : runTransaction(program, step));
    if (step.pause === "tick") await new Promise(setImmediate);
    else if (step.pause !== "none") await program.settle();
  }
}

/** What an abandoned transaction tries when it goes on. All of it must be refused. */
async function lateWork(db, node, label) {
  const attempts = [
    async () => await db.execute("INSERT INTO CacheGenTest.Node (Label) VALUES (?)", [label]),
    ...(node ? [async () => Object.assign(node, { Name: "late" }), async () => await node.save()] : []),
  ];
  for (const attempt of attempts) {
    const { error } = await resultOf(attempt());
    if (!(error instanceof CacheError)) throw new Violation("an ended transaction went on working", attempt);
  }
}

/** Starts an inner transaction, and returns with it open. Tells whether it began. */
async function abandon(program, steps) {
  const { db, disk, oracle, hand } = program;
  const [waiting, resumed] = [gate(), gate()];
  const work = async () => {
    program.note(() => oracle.begin());
    await program.settle();
    await runSteps(program, steps);
    const [node] = hand.values();
    waiting.open({ began: true });
    await resumed.wait();
    await lateWork(db, node, `${disk.prefix}late`);
  };
  const ending = resultOf(db.transaction(work));
  const { began, error } = await Promise.race([waiting.wait(), ending]);
  if (!began) {
    program.call("transaction", [], Promise.reject(error));
    if (error instanceof CacheError) return false;
    throw error;
  }
  program.stragglers.push(async () => {
    resumed.open();
    const { error } = await ending;
    disk.mayHaveChanged = true;
    program.tally(`abandoned transaction: ${error ? "refused" : "ok"}`);
    if (!(error instanceof CacheError))
      throw error ?? new Violation("an abandoned transaction resolved", "as if committed");
  });
  return true;
}

async function runTransaction(program, { steps, abandoned, throws }) {
  const { db, oracle } = program;
  let hasOpenInner = false;
  const work = async () => {
    await program.settle();
    await runSteps(program, steps);
    if (abandoned) hasOpenInner = await abandon(program, abandoned);
    if (throws || hasOpenInner) program.cutOff("TRANSACTION_ENDED");
    if (throws) throw boom;
  };
  program.note(() => oracle.begin());
  const running = db.transaction(work);
  const { error } = await resultOf(running);
  if (error && error !== boom && !(error instanceof CacheError)) throw error;
  program.call("transaction", [], running, {
    resolved() {
      if (throws || hasOpenInner) throw new Violation("a transaction resolved that had to reject", "see the history");
      oracle.commit();
    },
    mayFail: () => error === boom || hasOpenInner,
    rejected() {
      if (hasOpenInner) oracle.rollBack();
      oracle.rollBack();
    },
  });
}

async function renameFromOutside(program, record) {
  if (record.mayLackRow) return;
  const name = program.fresh();
  await program.disk.rename(record.id, name);
  record.cells.Name.edit(name);
  record.cells.Name.store();
}

async function runTask(program, { renamedBefore, steps, throws }, { lend, pool }) {
  if (renamedBefore !== null) await renameFromOutside(program, program.record(renamedBefore));
  const { error } = await resultOf(
    lend(async (db) => {
      program.db = db;
      await runSteps(program, steps);
      if (pool) program.cutOff("CONNECTION_RETURNED");
      if (throws) throw boom;
    }),
  );
  if (error && error !== boom) throw error;
  program.note(() => program.oracle.endTask());
  program.disk.mayHaveChanged = true;
  await program.settle();
  program.hand.clear();
  program.part = undefined;
}

async function runFamily(program, tasks, lender) {
  await program.settle();
  for (const task of tasks) {
    await runTask(program, task, lender);
    const stats = lender.pool?.stats;
    if (stats && stats.idle + stats.busy === 0)
      throw new Violation("the pool did not keep its connection", "after a task");
  }
  for (const resume of program.stragglers) await resume();
  await program.settle();
}

async function runFamilies(programs, { poolSize, tasks }, url) {
  await using pool = poolSize > 0 ? createPool(url, { max: poolSize }) : undefined;
  const lend = async (work) => {
    if (pool) return await pool.use(work);
    await using db = await connect(url);
    await work(db);
  };
  const run = (program, n) => resultOf(runFamily(program, n === 0 ? tasks : tasks.toReversed(), { lend, pool }));
  for (const { error } of await Promise.all(programs.map(run))) if (error) throw error;
  if (pool?.stats.idle === 0) throw new Violation("the pool did not keep its connection", "at the end");
}

/** `other` is the second connection, `select` is from `prepareSelect`, and `tally` is told each call's outcome. */
export async function runHistory(history, { url, other, select, tally }) {
  // A pool of two serves two families at once, so that each meets what the other left on a connection.
  const disks = Array.from({ length: history.poolSize || 1 }, () => new Disk(other, select));
  try {
    const programs = [];
    for (const disk of disks) programs.push(new Program(new Oracle(await disk.seed(history.rows)), disk, tally));
    await runFamilies(programs, history, url);
  } finally {
    for (const disk of disks) await disk.clear();
  }
}
