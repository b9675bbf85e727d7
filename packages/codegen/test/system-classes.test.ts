import { expect, test } from "vitest";
import { createProject } from "../../../tests/support/project.js";
import { Library, readFiles } from "../src/index.js";
import { isCallback } from "../src/model/system-overrides.js";

async function subclassOf(parent, body = "") {
  const project = createProject({ "Mine.cls": `Class App.Mine Extends ${parent}\n{\n${body}\n}` }, { linked: false });
  return new Library(await readFiles([project.path()])).find("App.Mine");
}

// As the class reference has them.
test.each([
  ["Ens.Rule.Definition", "static"],
  ["EnsLib.RecordMap.Base", "static"],
  ["EnsLib.RecordMap.RecordMap", "registered"],
  ["Ens.Alerting.NotificationOperation", "registered"],
  ["EnsLib.EMail.InboundAdapter", "registered"],
])("%s is %s", (name, kind) => {
  expect(new Library({ classes: [] }).find(name)?.kind).toBe(kind);
});

test("EnsLib.RecordMap.SimpleBatch stays an object class, as programs written on the first release need", () => {
  expect(new Library({ classes: [] }).find("EnsLib.RecordMap.SimpleBatch")?.kind).toBe("registered");
});

test.each(["EnsLib.SQL.Snapshot", "EnsLib.Testing.Service"])(
  "the kind of %s is not guessed, so a subclass goes by its storage",
  async (name) => {
    expect((await subclassOf(name, "Storage Default\n{\n<Type>%Storage.Persistent</Type>\n}")).kind).toBe("persistent");
  },
);

test.each([
  ["Ens.BusinessService", "AlertGracePeriod", "%Library.RawString"],
  ["Ens.BusinessService", "GenerateSuperSessionID", "%Library.RawString"],
  ["Ens.Alerting.NotificationOperation", "RetryInterval", "%Library.RawString"],
  ["Ens.BusinessOperation", "AlertGracePeriod", "%Library.String"],
])("in a subclass of %s, %s with no type is a %s", async (parent, name, type) => {
  expect((await subclassOf(parent, `Property ${name};`)).properties.get(name).type).toBe(type);
});

test.each([
  ["Ens.Alerting.NotificationOperation", "OnMessage", true],
  ["Ens.BusinessService", "OnMonitor", true],
  ["Ens.BusinessOperation", "OnGenerateSuperSession", true],
  ["Ens.Production", "OnStart", true],
  ["Ens.Production", "OnStop", true],
  ["Ens.BusinessService", "OnStart", false],
])("in a subclass of %s, whether %s is a callback: %s", async (parent, name, expected) => {
  expect(isCallback(name, (await subclassOf(parent)).ancestors)).toBe(expected);
});
