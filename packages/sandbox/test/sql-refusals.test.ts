import { expect, test } from "vitest";
import { shop } from "./sql-support.js";

async function expectRefusals(cases, options?) {
  await using db = await shop(options);
  const outcomes = [];
  // Prepared first, so that it is the sandbox that refuses and not the client.
  const run = async (text) => await (await db.prepare(text)).query();
  for (const [text] of cases) outcomes.push([text, await run(text).then(() => "accepted", String)]);
  expect(outcomes).toEqual(cases.map(([text, message]) => [text, expect.stringContaining(message)]));
}

test("Caché has MOD only in braces", () =>
  expectRefusals(
    [
      ["SELECT MOD(7, 4)", "write {fn MOD(…)}"],
      ["SELECT ID FROM App.Sale WHERE mod(Units, 2) = 0", "SQLCODE -359"],
      ["SELECT {fn MOD(7, 4)}", "accepted"],
    ],
    { product: "cache" },
  ));

test("what a server refuses is refused", () =>
  expectRefusals([
    ["SELECT ID FROM App.Sale WHERE ID IN ()", "IN needs at least one value"],
    ["SELECT ID FROM App.Sale;", "semicolon"],
    ["SELECT COUNT(*) AS count FROM App.Sale", "COUNT is a reserved word"],
    ["SELECT Level FROM App.Owner", "a reserved word"],
    ["SELECT ID FROM App.Sale WHERE Paid", "SQLCODE -14"],
    ["SELECT ID FROM App.Sale WHERE Paid = TRUE", "write 1 or 0"],
    ["SELECT ID FROM App.Sale WHERE Paid == 1", "A value is expected"],
    ["SELECT Units > 1 FROM App.Sale", "A condition is not a value"],
    ["SELECT Units % 2 FROM App.Sale", "SQLCODE -25"],
    ["SELECT Units AS n FROM App.Sale WHERE n = 1", "SQLCODE -29"],
    ["SELECT COUNT(*) AS n FROM App.Sale GROUP BY Owner HAVING n > 1", "SQLCODE -29"],
    ["SELECT ID FROM App.Sale, App.Owner", "SQLCODE -27"],
    ["SELECT Sale.ID FROM App.Sale s", "SQLCODE -23"],
    ["SELECT 1 FROM App.Sale s, App.Owner S", "SQLCODE -20"],
    ["SELECT ID FROM App.Sale WHERE SUM(Units) > 1", "SQLCODE -19"],
    ["SELECT Owner FROM App.Sale GROUP BY Owner ORDER BY COUNT(*)", "SQLCODE -73"],
    ["SELECT ID FROM App.Sale ORDER BY 2", "SQLCODE -5"],
    ["SELECT * FROM (SELECT s.*, s.ID FROM App.Sale s)", "two columns named ID"],
    ["SELECT * FROM (SELECT ID FROM App.Sale ORDER BY ID)", "TOP ALL"],
    ["SELECT 1 UNION SELECT 1, 2", "SQLCODE -9"],
    ["SELECT 1 WHERE 1 IN (SELECT 1, 2)", "SQLCODE -10"],
    ["SELECT COALESCE(Day, Stamp) FROM App.Sale", "SQLCODE -378"],
    ["SELECT CAST(1 AS TEXT)", "SQLCODE -376"],
    ["SELECT 1 / 0", "<DIVIDE>"],
    ["SELECT ROUND(1.5)", "ROUND takes 2 to 3 arguments"],
    ["SELECT MAX(1, 2)", ") is expected"],
    ["SELECT 'open", "SQLCODE -3"],
    ["SELECT ID FROM App.Owner WHERE Notes = 'x'", "SQLCODE -313"],
    ["SELECT UPPER(Notes) FROM App.Owner", "SQLCODE -37"],
    ["SELECT ID FROM App.Owner WHERE Name %INLIST 'a,b'", "<LIST>"],
    ["SELECT ID FROM App.Sale WHERE Day = %ODBCIN('1830-01-01')", "SQLCODE -146"],
    ["INSERT INTO App.Sale (Units) VALUES (1), (2)", "VALUES takes one row"],
    ["INSERT INTO App.Sale (Units) VALUES (1, 2)", "SQLCODE -62"],
    ["INSERT INTO App.Sale (Units, Units) VALUES (1, 2)", "SQLCODE -377"],
    ["INSERT INTO App.Sale (Units) VALUES ((SELECT 1))", "SQLCODE -144"],
    ["INSERT INTO App.Sale (ID) VALUES (9)", "SQLCODE -111"],
    ["INSERT INTO App.Sale (Day) VALUES ('2024-03-01')", "SQLCODE -104"],
    ["UPDATE App.Sale SET ID = 9", "SQLCODE -107"],
    ["UPDATE App.Sale SET Units = MAX(Units)", "SQLCODE -19"],
    ["DELETE FROM App.Sale ORDER BY ID", "SQLCODE -25"],
  ]));

test("Caché takes no alias in GROUP BY", () =>
  expectRefusals([["SELECT Owner AS o FROM App.Sale GROUP BY o", "SQLCODE -29"]], { product: "cache" }));

test("what a server gets wrong in silence is refused", () =>
  expectRefusals([
    ["SELECT ID FROM App.Sale WHERE Day < '2000-01-01'", 'the text "2000-01-01" in logical mode'],
    ["SELECT ID FROM App.Sale WHERE ID = 99 AND Day = '2000-01-01'", "in logical mode"],
    ["SELECT ID FROM App.Sale WHERE Day IN ('1970-01-01')", "in logical mode"],
    ["SELECT ID FROM App.Sale WHERE Day %INLIST $LISTBUILD('1970-01-01')", "in logical mode"],
    ["SELECT ID FROM App.Sale WHERE Posix > '1970-01-01 00:00:00'", "in logical mode"],
    ["SELECT ID FROM App.Sale WHERE Stamp = '1970-01-01T10:30:00'", "YYYY-MM-DD HH:MM:SS"],
    ["SELECT ID FROM App.Sale WHERE Stamp > 47117", "to compare a timestamp with 47117"],
    ["SELECT ID FROM App.Sale WHERE Units < 'many'", "a number with the text"],
    ["SELECT Stamp + 1 FROM App.Sale", "DATEADD"],
    ["SELECT Day - '1970-01-01' FROM App.Sale", "as a number"],
  ]));

test("what the sandbox does not model is refused by name", () =>
  expectRefusals([
    ["SELECT Name FROM App.Roster", "does not model views, and App.Roster is one"],
    ["SELECT * FROM App.Owner_Phones", "the child table of Phones"],
    ["SELECT * FROM INFORMATION_SCHEMA.TABLES", "does not model INFORMATION_SCHEMA"],
    ["SELECT Home FROM App.Owner", "the embedded object Home"],
    ["SELECT Owner->Name FROM App.Sale", "arrow syntax"],
    ["SELECT %VID FROM App.Sale", "does not model %VID"],
    ["SELECT ID FROM App.Sale ORDER BY ID LIMIT 1", "does not model LIMIT"],
    ["SELECT ID FROM App.Sale OFFSET 1", "does not model OFFSET"],
    ["SELECT ID FROM App.Sale ORDER BY ID NULLS LAST", "NULLS FIRST"],
    ["SELECT ID FROM App.Sale ORDER BY 'Units'", "which a server ignores"],
    ["SELECT Owner FROM App.Sale GROUP BY 1", "GROUP BY a number"],
    ["SELECT Owner FROM App.Sale GROUP BY Owner HAVING Units > 1", "HAVING on Units"],
    ["SELECT DISTINCT COUNT(*) FROM App.Sale GROUP BY Owner", "DISTINCT with GROUP BY"],
    ["SELECT DISTINCT BY (Owner) ID FROM App.Sale", "DISTINCT BY"],
    ["SELECT ROW_NUMBER() OVER (ORDER BY ID) FROM App.Sale", "window functions"],
    ["SELECT COUNT(ID %FOREACH(Owner)) FROM App.Sale", "does not model %FOREACH"],
    ["SELECT ID FROM App.Sale WHERE ID > ALL (SELECT 1)", "does not model ALL"],
    ["SELECT ID FROM App.Owner WHERE Name %PATTERN '1A'", "does not model %PATTERN"],
    ["SELECT 1 EXCEPT SELECT 1", "does not model EXCEPT"],
    ["SELECT Day FROM App.Sale UNION SELECT 'x'", "a UNION of a date and a string"],
    ["SELECT (SELECT ID FROM App.Sale)", "gives several"],
    ["SELECT TO_CHAR(Day, 'YYYY') FROM App.Sale", "no SQL function TO_CHAR"],
    ["SELECT CONCAT('a', 'b')", "write {fn CONCAT"],
    ["SELECT App.Fee(1)", "the stored function App.Fee"],
    ["SELECT DATEADD(qq, 1, Day) FROM App.Sale", "the date part qq"],
    ["SELECT CAST('2021-02-29' AS DATE)", 'CAST of "2021-02-29"'],
    ["SELECT ID FROM App.Owner WHERE Old = 'x'", "the collation ALPHAUP"],
    [`SELECT ${"(".repeat(50_000)}1${")".repeat(50_000)}`, "nested so deeply"],
    ["WITH t AS (SELECT 1) SELECT * FROM t", 'not "WITH t"'],
    ["TRUNCATE TABLE App.Sale", 'not "TRUNCATE TABLE"'],
    ["INSERT OR UPDATE App.Sale (Units) VALUES (1)", "INSERT OR UPDATE"],
    ["INSERT %NOLOCK INTO App.Sale (Units) VALUES (1)", "does not model %NOLOCK"],
    ["INSERT INTO App.Sale VALUES (1)", "no list of columns"],
    ["UPDATE App.Sale SET Units = 1 FROM App.Owner", "UPDATE with a FROM"],
    ["UPDATE App.Sale SET Fileman = Day", "assigning a date to the filemanDate Fileman"],
  ]));
