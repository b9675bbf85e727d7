import { Decimal } from "cache-gen/runtime";
import type { Stored, Values } from "../storage/rows.js";
import type { Store } from "../storage/store.js";

const SURNAMES =
  "Abbott Adler Baines Corwin Dunne Eastlake Farrow Garland Hale Ingram Jessop Keene Lowell Marsh Norrell Oakes Pryor Quill Rourke Sayer Tolland Underhill Vance Whitlock Yardley".split(
    " ",
  );
const GIVEN_NAMES =
  "Ada Basil Cora Dmitri Elena Felix Greta Hugo Imelda Jonas Kira Leon Mara Nils Olga Pavel Rosa Silas Tess Victor".split(
    " ",
  );
const STREETS = ["Elm Street", "Mill Lane", "Harbor Road", "Orchard Avenue", "Station Drive", "Canal Place"];
const PLACES = [
  ["Boston", "MA"],
  ["Albany", "NY"],
  ["Denver", "CO"],
  ["Tampa", "FL"],
  ["Reno", "NV"],
  ["Salem", "OR"],
] as const;
const COLORS = ["Red", "Orange", "Yellow", "Green", "Blue", "Purple"];
const TITLES = ["Accountant", "Engineer", "Designer", "Analyst", "Technician"];
const TRADES = ["Logistics", "Instruments", "Foods", "Textiles"];

const COMPANIES = 20;
const PERSONS = 200;
const FIRST_EMPLOYEE = 101;
const VENDORS = 20;

const values = (entries: Record<string, Stored>): Values => new Map(Object.entries(entries));
const reference = (className: string, id: number): Stored => ({ kind: "reference", className, id: String(id) });

/** Made-up data, the same on every run: persons 1 to 100, employees 101 to 200, 20 companies and 20 vendors. */
export function seedSamples(store: Store): void {
  let state = 20_180_101;
  const below = (bound: number) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % bound;
  };
  const pick = <T>(items: readonly T[]) => items[below(items.length)] as T;
  const digits = (count: number) => String(10 ** (count - 1) + below(9 * 10 ** (count - 1)));
  const personName = () => `${pick(SURNAMES)},${pick(GIVEN_NAMES)}`;
  const address = (): Stored => {
    const [City, State] = pick(PLACES);
    return {
      kind: "serial",
      className: "Sample.Address",
      values: values({ Street: `${1 + below(999)} ${pick(STREETS)}`, City, State, Zip: digits(5) }),
    };
  };
  const add = (extent: string, className: string, entries: Record<string, Stored>) =>
    store.write(extent, String(store.increment(extent)), { className, values: values(entries) });

  for (let id = 1; id <= COMPANIES; id++) {
    const trade = pick(TRADES);
    const Mission = `Dependable ${trade.toLowerCase()} at a fair price.`;
    add("Sample.Company", "Sample.Company", {
      Name: `${SURNAMES[id - 1]} ${trade}`,
      Mission,
      TaxID: `T${1000 + id}`,
      Revenue: BigInt(digits(8)),
    });
  }
  for (let id = 1; id <= PERSONS; id++) {
    const colors = [...new Set([pick(COLORS), pick(COLORS)])].map(
      (color, index) => [String(index + 1), color] as const,
    );
    const person = {
      Name: personName(),
      SSN: `9${digits(2)}-${digits(2)}-${String(id).padStart(4, "0")}`,
      DOB: BigInt(36_000 + below(24_000)),
      Home: address(),
      Office: address(),
      FavoriteColors: {
        kind: "collection",
        className: "%Collection.ListOfDT",
        elementClass: "",
        values: new Map(colors),
      },
    } as const;
    if (id < FIRST_EMPLOYEE) add("Sample.Person", "Sample.Person", person);
    else {
      add("Sample.Person", "Sample.Employee", {
        ...person,
        Spouse: reference("Sample.Person", id - FIRST_EMPLOYEE + 1),
        Title: pick(TITLES),
        Salary: BigInt(30_000 + below(60_000)),
        Notes: {
          kind: "stream",
          key: {},
          className: "%Stream.GlobalCharacter",
          chunks: [`${person.Name} joined in ${1990 + below(30)}.`],
        },
        Company: reference("Sample.Company", 1 + ((id - FIRST_EMPLOYEE) % COMPANIES)),
      });
    }
  }
  for (let id = 1; id <= VENDORS; id++) {
    add("Sample.Vendor", "Sample.Vendor", {
      Name: `${pick(SURNAMES)} Supply`,
      Contact: personName(),
      Address: address(),
      DiscRate: new Decimal(1 + below(99)).dividedBy(10),
      NetDays: 30n,
      Balance: new Decimal(digits(6)).dividedBy(100),
      LastInvDate: BigInt(64_000 + below(1000)),
      PayFlag: pick(["N", "M"]),
    });
  }
}
