import { decodeList } from "cache-gen/runtime";
import { CacheGenTestNode as Node } from "../generated/index.js";
import { unique } from "../routes.js";
import { itemsOf, TAKEN } from "./record.js";

export const textOf = (value) => String(value ?? "");

const cityOf = (place) => (Array.isArray(place) ? place : decodeList(Buffer.from(place, "latin1")))[0];

/** The statement that a `Disk` reads with. It runs after nearly every step, so it is prepared once. */
export const prepareSelect = (other) =>
  other.prepare(`SELECT ID, Label, Name, Code, Weight, Email, Stamp, Home_City, Places, Tags, Friend, Friends, Up
    FROM CacheGenTest.Node WHERE Label %STARTSWITH ? ORDER BY ID`);

/** One history's rows, as a second connection sees them. Their labels and codes begin with `prefix`. */
export class Disk {
  prefix = `${unique().slice(0, 13)} `;

  /** Set by whoever makes a call. Until then, the rows last read are still good. */
  mayHaveChanged = true;
  #rows;

  constructor(other, select) {
    Object.assign(this, { other, select });
  }

  /** Inserts a row for each of `links`, whose `friend` and `up` are numbers of earlier rows. */
  async seed(links) {
    const ids = [];
    for (const [n, { friend, up }] of links.entries()) {
      const idOf = (target) => (target === null || n === 0 ? null : ids[target % n]);
      const { rowId } = await this.other.execute(
        "INSERT INTO CacheGenTest.Node (Label, Name, Code, Home_City, Friend, Up) VALUES (?, ?, ?, ?, ?, ?)",
        [`${this.prefix}n${n}`, `name${n}`, n === 0 ? this.prefix + TAKEN : null, `city${n}`, idOf(friend), idOf(up)],
      );
      ids.push(rowId);
    }
    return await this.rows();
  }

  /** Links are given by label, without those that lead to no row. */
  async rows() {
    if (this.mayHaveChanged) this.#rows = await this.#read();
    this.mayHaveChanged = false;
    return this.#rows;
  }

  async #read() {
    const rows = await this.select.query([this.prefix]);
    this.labels = new Map(rows.map((row) => [String(row.ID), this.plain(row.Label)]));
    return rows.map(({ ID, Home_City, Places, Friend, Friends, Up, ...row }) => ({
      ...Object.fromEntries(Object.entries(row).map(([field, value]) => [field, this.plain(value)])),
      id: String(ID),
      City: textOf(Home_City),
      Places: textOf(Places?.map(cityOf)),
      Friend: this.labelsOf(Friend),
      Friends: this.labelsOf(Friends),
      Up: this.labelsOf(Up),
    }));
  }

  plain(value) {
    return textOf(value).replace(this.prefix, "");
  }

  labelsOf(ids) {
    return textOf(itemsOf(textOf(ids)).flatMap((id) => this.labels.get(id) ?? []));
  }

  async notes(id) {
    await using node = await Node.open(this.other, id, { concurrency: 0 });
    return await node.Notes.text();
  }

  rename(id, name) {
    this.mayHaveChanged = true;
    return this.other.execute("UPDATE CacheGenTest.Node SET Name = ? WHERE ID = ?", [name, id]);
  }

  /** Keeps the tables small, so that the last of many histories is as quick as the first. */
  async clear() {
    const mine = "WHERE Label %STARTSWITH ?";
    await this.other.execute(`UPDATE CacheGenTest.Node SET Up = NULL ${mine}`, [this.prefix]);
    await this.other.execute(`DELETE FROM CacheGenTest.Node ${mine}`, [this.prefix]);
    await this.other.execute("DELETE FROM CacheGenTest.Entry WHERE Stamp %STARTSWITH ?", [this.prefix]);
  }
}
