// The ObjectScript in classes/, for the sandbox.
import { Decimal } from "cache-gen/runtime";

const same = (_, value) => value;

const status = ({ callClass }, method, ...args) => callClass("%SYSTEM.Status", method, ...args);

export const BODIES = {
  "CacheGenTest.Calls": {
    "%OnNew": ({ self, error }, label) => (label === "refuse" ? error("not wanted") : self.set("Label", label)),
    Increment: ({ self }) => self.set("Total", self.get("Total") + 1),
    Defaults: (_, a, b, c) => a + b + c,
    Sum: (_, ...numbers) => numbers.reduce((sum, number) => sum + number, 0),
    Swap(_, a, b) {
      [a.value, b.value] = [b.value, a.value];
    },
    Divide(_, a, b, remainder) {
      remainder.value = a % b;
      return Math.trunc(a / b);
    },
    async Make({ create }, name, person) {
      person.value = await create("CacheGenTest.Employee");
      person.value.set("Name", name);
    },
    Rename(_, person, name) {
      person.set("Name", name);
      return person;
    },
    Nobody: () => "",
    Same: same,
    Undeclared: () => 7,
    Say: ({ write }, text) => write(`${text}\n`),
    Fail({ error }, text, detail) {
      detail.value = "details";
      return error(text);
    },
    async FailThrice(call) {
      const first = await status(call, "EmbedStatus", call.error("outer"), await status(call, "Error", 5002, "inner"));
      return status(call, "AppendStatus", first, await status(call, "Error", 5809, "A.B", "7"));
    },
    Report({ error }, reported) {
      reported.value = error("reported");
    },
    Crash() {
      throw new Error("<DIVIDE>");
    },
    async Refuse(call, text) {
      throw await status(call, "AppendStatus", call.error(text), await status(call, "Error", 5809, "A.B", "7"));
    },
    RollBackQuietly: ({ rollBack }) => rollBack(),
    async Reverse({ create }, items) {
      const result = await create("%ListOfDataTypes");
      for (let i = await items.call("Count"); i >= 1; i--) await result.call("Insert", await items.call("GetAt", i));
      return result;
    },
    SameArray: same,
    SamePeople: same,
    SameObjects: same,
    SameText: same,
    SameStream: same,
    Mark: (_, json) => json.call("%Set", "marked", "yes"),
    MakeList: () => [1, null, "two", new Decimal("3.14"), ["in"]],
    *Count(_, last, failAt) {
      for (let n = 1; n <= last; n++) {
        if (n === failAt) throw new Error(`row ${n} failed`);
        yield [n, 47116 + n];
      }
    },
  },
  "CacheGenTest.Person": {
    ShoutGet: ({ self }) => `${self.get("Name")}!`,
    async Move({ self }, city) {
      self.get("Home").set("City", city);
      await self.get("Tags").call("Insert", "moved");
    },
    Visit({ self }) {
      self.set("Visits", Number(self.get("Visits")) + 1);
      return self.call("%Save");
    },
    Describe: ({ self }) => `${self.get("Name")} of ${self.get("Home").get("City")}`,
    RenameFriend: ({ self }, name) => self.get("Friend").set("Name", name),
    WhoAmI: ({ className }) => className,
  },
  "CacheGenTest.Employee": {
    Describe: ({ self }) => `employee ${self.get("Name")}`,
    async RenameCompany({ self }, name) {
      await self.get("Company").get("Staff").call("GetAt", 1);
      self.get("Company").set("Name", name);
    },
  },
  "CacheGenTest.Node": {
    EmailSet({ self, rollBack }, value) {
      if (value === "roll@back") rollBack();
      if (value !== "" && !String(value).includes("@")) throw new Error("not an address");
      self.set("Email", value);
    },
    Rename({ self }, name) {
      const before = self.get("Name");
      self.set("Name", name);
      return before;
    },
    async Sign({ self }, text) {
      await self.get("Notes").call("Write", text);
    },
    async Rebuild({ self, create }, city) {
      self.set("Home", await create("CacheGenTest.Address"));
      self.get("Home").set("City", city);
      await self.get("Places").call("Clear");
    },
    Store: ({ self }) => self.call("%Save"),
    async RenameId({ open }, id, name) {
      (await open("CacheGenTest.Node", id)).set("Name", name);
    },
    async StoreId({ open, error }, id) {
      const node = await open("CacheGenTest.Node", id);
      return node ? node.call("%Save") : error("no such node");
    },
  },
  "CacheGenTest.Entry": {
    async "%OnAfterSave"({ self, open, error }) {
      if (self.get("NodeId") === "") return;
      const node = await open("CacheGenTest.Node", self.get("NodeId"));
      if (!node) return error("no such node");
      const before = node.get("Stamp");
      node.set("Stamp", self.get("Stamp"));
      const saved = await node.call("%Save");
      if (String(saved) !== "1") node.set("Stamp", before);
      return saved;
    },
  },
};

/** Every `Echo…` method gives its first argument, and puts it in its second. */
export function echo(_, value, copy) {
  copy.value = value;
  return value;
}
