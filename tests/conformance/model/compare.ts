// Holds the disk and the program's objects against the oracle, without a call on the connection under test.
import { NO_ROW, Violation } from "./cell.js";
import { textOf } from "./disk.js";
import { FIELDS, itemsOf, LINKS } from "./record.js";

export const citiesOf = (node) => textOf(node.Places.map((place) => place.City));

/** The promises do not say whether a link to an object that is gone keeps its id. */
function sameValue(field, expected, seen, isComparable) {
  if (!LINKS.includes(field) || expected === NO_ROW || seen === NO_ROW) return expected === seen;
  return textOf(itemsOf(expected).filter(isComparable)) === textOf(itemsOf(seen).filter(isComparable));
}

async function compareDisk(oracle, disk) {
  const rows = await disk.rows();
  for (const row of rows) {
    const record = oracle.find(row.Label);
    if (!record || rows.find(({ Label }) => Label === row.Label) !== row)
      throw new Violation("the disk has a row that nobody saved", row.Label);
    record.id = row.id;
    // Reading a stream takes several calls.
    row.Notes ??= record.hasNotes ? await disk.notes(row.id) : "";
  }
  const isComparable = (label) => rows.some(({ Label }) => Label === label) && !oracle.find(label).wasDeleted;
  for (const record of oracle.records) {
    const row = rows.find(({ Label }) => Label === record.label);
    for (const field of FIELDS) {
      const seen = row ? row[field] : NO_ROW;
      const agrees = (state) => sameValue(field, state.disk, seen, isComparable);
      record.cells[field].observe("the disk is wrong", seen, agrees);
    }
  }
  return isComparable;
}

/** All but the stream, which takes a call to read, and the stamp, which the client is not told of. */
function shownBy(node, disk) {
  try {
    return {
      ...Object.fromEntries(["Name", "Code", "Weight", "Email", "Tags"].map((key) => [key, disk.plain(node[key])])),
      City: textOf(node.Home.City),
      Places: citiesOf(node),
      Friend: disk.labelsOf(node.Friend.id),
      Friends: disk.labelsOf(node.Friends.map((link) => link.id)),
      Up: disk.labelsOf(node.Up.id),
    };
  } catch (error) {
    if (error.code === "OBJECT_ROLLED_BACK") return undefined;
    throw new Violation(`reading an object threw ${error.code}`, error.message);
  }
}

export async function compare(oracle, disk) {
  const isOnDisk = await compareDisk(oracle, disk);
  // The client may not know yet that server code gave a new object its id.
  const isComparable = (label) => isOnDisk(label) && !oracle.find(label).madeInTask;
  for (const record of oracle.records.filter(({ object }) => object)) {
    const shown = shownBy(record.object, disk);
    const agrees = ({ ending }) => (ending === "OBJECT_ROLLED_BACK") === !shown;
    record.observe("the wrong objects were rolled back", shown ? "readable" : "rolled back", agrees);
    for (const [field, seen] of Object.entries(shown ?? {})) {
      const matches = (state) => state.ending || sameValue(field, state.shown, seen, isComparable);
      record.cells[field].observe("memory is wrong", seen, matches);
    }
  }
}
