// Classes and values for comparing schemas with the sandbox. The datatypes come from the generator's own table.
import { Decimal, Status, Temporal } from "cache-gen/runtime";
import { SYSTEM_CLASSES } from "../../packages/codegen/src/model/system-classes.js";

const datatypes = [...SYSTEM_CLASSES.values()]
  .filter(({ classType }) => classType === "datatype")
  .map(({ name }) => name);

const LIMITED = [
  ...[
    '%String(MAXLEN = "")',
    "%String(MINLEN = 2, MAXLEN = 3)",
    "%String(MAXLEN = 3, TRUNCATE = 1)",
    "%Binary(MINLEN = 2)",
  ],
  ...[
    '%String(VALUELIST = ",a,1")',
    '%String(PATTERN = "1.2N")',
    '%Integer(VALUELIST = ",1,127")',
    "%Date(MINVAL = -1)",
  ],
  ...["%Integer(MINVAL = 1, MAXVAL = 127)", "%Numeric(SCALE = 1, MINVAL = .5)", "%Double(MINVAL = 0, MAXVAL = 1)"],
  ...['%Numeric(VALUELIST = ",.5,1")', '%BigInt(VALUELIST = ",1")', '%Date(VALUELIST = ",0")', "%Time(MAXVAL = 60)"],
  ...['%TimeStamp(MINVAL = "1841-01-01", MAXVAL = "2024-02-29")', '%TimeStamp(VALUELIST = ",2024-02-29 00:00:00")'],
];
const OBJECTS = ["S.Target", "S.Part", "S.Loose", "S.Filled", "S.Tree", "S.Plain", "S.Missing", "X.Part", "X.Target"];
const OTHERS = [
  "%DynamicObject",
  "%DynamicArray",
  "%Stream.GlobalCharacter",
  "%Stream.GlobalBinary",
  "%ListOfDataTypes",
];

/** Each is the body of a class, whose property P is tried with every value. */
export const BODIES = [
  ...[...datatypes, ...LIMITED, ...OBJECTS, ...OTHERS].flatMap((type) => [
    `Property P As ${type};`,
    `Property P As ${type} [ Required ];`,
    `Property P As list Of ${type} [ Required ];`,
    `Property P As array Of ${type};`,
  ]),
  ...["%String", "%Integer", "%Counter", "S.Target"].map((type) => `Property P As ${type}; Index K On P [ IdKey ];`),
  "Property P As S.Loose; Index K On P.A [ IdKey ];",
  "Property P As %Integer [ Identity, Required ];",
  "Property P As %String(MAXLEN = 2) [ Transient, Required ];",
  'Property P As %String [ Required, InitialExpression = "a" ];',
  'Property P As %String [ Required, InitialExpression = "" ];',
  "Property P As %Integer(MINVAL = 1) [ InitialExpression = 0 ];",
  ...["%Integer", "%Boolean", "%TimeStamp"].map((type) => `Property P As ${type} [ InitialExpression = "abc" ];`),
  'Property P As %Integer [ InitialExpression = "12" ];',
  "Property P As %String [ ReadOnly ];",
  "Property P As %String [ Calculated ];",
  "Property P As %String [ Private ];",
  ...[
    ["%String(MAXLEN = 2)", '"abc"'],
    ["%String(MAXLEN = 3)", '"abc"'],
    ["%String(MAXLEN = 2, TRUNCATE = 1)", '"abc"'],
    ['%String(VALUELIST = ",a")', '"b"'],
    ['%String(PATTERN = "1N")', '"b"'],
    ["%Integer", '"abc"'],
    ["%Integer(MINVAL = 1)", "0"],
    ...['"01"', '"1"', "01"].map((start) => ['%Integer(VALUELIST = ",1,2")', start]),
    ...["-1", "86399", "86400", "90000"].map((start) => ["%Time", start]),
    ...["2980013", "2980014"].map((start) => ["%Date", start]),
    ...["0", '"2020-13-45 00:00:00"', '"2020-01-01 25:00:00"', '"2020-12-31 23:59:59.5"', '"2020-01-01"'].map(
      (start) => ["%TimeStamp", start],
    ),
    ["%Numeric(SCALE = 1, MAXVAL = 1)", "1.04"],
    ["%Numeric(SCALE = 1, MAXVAL = 1)", "1.05"],
  ].map(([type, start]) => `Property P As %String; Property F As ${type} [ ReadOnly, InitialExpression = ${start} ];`),
  'Property P As %String; Property F As %String(MAXLEN = 2) [ Private, InitialExpression = "abc" ];',
  'Property P As %String(MAXLEN = 2, TRUNCATE = 1) [ InitialExpression = "abc" ];',
  ...["%String", "%Counter", "S.Filled"].map(
    (type) => `Property P As %String; Property F As ${type} [ ReadOnly, Required ];`,
  ),
  ...["S.AbstractPart", "S.UnfitPart", "S.UnfilledPart"].flatMap((type) => [
    `Property P As ${type};`,
    `Property P As list Of ${type};`,
  ]),
  "Property P As S.Abstract;",
  "Property P As %String; Property F As S.Filled [ Private, Required ];",
];

const HASH = "Property Hash As %String [ Private, Required ];";
const UNFIT = 'Property F As %String(MAXLEN = 2) [ ReadOnly, InitialExpression = "abc" ];';

/** The classes of `CLASSES` that are tried like the bodies. */
export const NAMED =
  "SOwner SChild SGroup SMember SAbstract SConcrete SUnfit SUnfitHeir SRefitted SMended SPlayer".split(" ");

export const CLASSES = [
  ...BODIES.map((body, index) => `Class S.C${index} Extends %Persistent { ${body} }`),
  "Class S.Target Extends %Persistent { Property Next As S.Target; }",
  "Class S.Heir Extends S.Target {}",
  "Class S.Plain Extends %RegisteredObject {}",
  "Class S.Part Extends %SerialObject { Property A As %String(MAXLEN = 2) [ Required ]; Property B As %Integer; }",
  "Class S.Loose Extends %SerialObject { Property A As %String; Property B As %Integer; Property In As S.Part; }",
  'Class S.Filled Extends %SerialObject { Property A As %String; Property C As %String [ InitialExpression = "c" ]; }',
  "Class S.Tree Extends %SerialObject { Property A As %String(MAXLEN = 2); Property Kids As list Of S.Tree; }",
  "Class S.Abstract Extends %Persistent [ Abstract ] { Property P As %String(MAXLEN = 2); }",
  "Class S.Concrete Extends S.Abstract {}",
  "Class S.AbstractPart Extends %SerialObject [ Abstract ] { Property A As %String; }",
  `Class S.UnfitPart Extends %SerialObject { Property A As %String; ${UNFIT} }`,
  "Class S.UnfilledPart Extends %SerialObject { Property A As %String; Property F As %String [ ReadOnly, Required ]; }",
  `Class S.Unfit Extends %Persistent { Property P As %String; ${UNFIT} }`,
  "Class S.UnfitHeir Extends S.Unfit {}",
  'Class S.Refitted Extends S.Unfit { Property F As %String(MAXLEN = 2) [ ReadOnly, InitialExpression = "a" ]; }',
  'Class S.Mended Extends S.Unfit { Method %OnNew() As %Status { set ..F = "a" quit 1 } }',
  "Class S.Club Extends %Persistent { Relationship P As S.Guest [ Cardinality = children, Inverse = P ]; }",
  "Class S.Guest Extends %Persistent [ Abstract ] { Relationship P As S.Club [ Cardinality = parent, Inverse = P ]; }",
  "Class S.Team Extends %Persistent { Relationship P As S.Player [ Cardinality = many, Inverse = F ]; }",
  `Class S.Player Extends %Persistent {
    Property P As %String;
    Relationship F As S.Team [ Cardinality = one, Inverse = P, Required, Private ];
  }`,
  `Class S.Locked Extends %Persistent { ${HASH} }`,
  `Class S.User Extends %Persistent { ${HASH} Method SetPassword(p As %String) { set ..Hash = p } }`,
  "Class S.Admin Extends S.User {}",
  "Class S.Keyed Extends S.Locked { ClassMethod Fill(o As S.Keyed) { set o.Hash = 1 } }",
  "Class X.Part Extends %SerialObject { Property A As %String; }",
  "Class X.Target Extends %Persistent {}",
  "Class S.Owner Extends %Persistent { Relationship P As S.Child [ Cardinality = children, Inverse = P ]; }",
  "Class S.Child Extends %Persistent { Relationship P As S.Owner [ Cardinality = parent, Inverse = P ]; }",
  "Class S.Group Extends %Persistent { Relationship P As S.Member [ Cardinality = many, Inverse = P ]; }",
  "Class S.Member Extends %Persistent { Relationship P As S.Group [ Cardinality = one, Inverse = P, Required ]; }",
  `Class S.Served Extends %Persistent {
    Property A As %String [ Required, SqlComputed, SqlComputeCode = { set {*} = 1 } ];
    Property B As %Date [ Required, InitialExpression = {+$h} ];
    Property C As %String [ Required, ReadOnly ];
    Property D As %String(MAXLEN = {$$$Max});
    Method %OnNew() As %Status { set ..C = "c" quit 1 }
  }`,
];

const tree = (depth, A) => (depth === 0 ? { A } : { Kids: [tree(depth - 1, A)] });

/** Values at and beside each limit. */
export const EDGES = [
  ...[
    undefined,
    null,
    "",
    "\0",
    "a",
    "1",
    "12",
    "abc",
    "abcd",
    "a||b",
    "0.5",
    "1e3",
    "\ud800",
    true,
    false,
    Symbol.iterator,
  ],
  ...[25, 26, 50, 51, 160, 161].map((length) => "x".repeat(length)),
  ...[
    0,
    1,
    -1,
    127,
    128,
    -128,
    -129,
    255,
    256,
    32767,
    32768,
    -32768,
    -32769,
    2 ** 31,
    2 ** 53,
    1n,
    2n ** 63n - 1n,
    2n ** 63n,
  ],
  ...[0.4, 0.5, 0.25, 0.125, 0.00001, 1e200, Number.NaN, Infinity, -Infinity, new Decimal("1.5")],
  ...["0001-01-01", "1699-12-31", "1840-12-29", "1840-12-30", "1840-12-31", "2024-02-29", "2023-02-29", "9999-12-31"],
  ...["00:00", "00:01:01", "23:59:59.999999999", "2024-02-29T00:00:00.000000001", "2024-02-29T10:00:00Z"],
  ...[Temporal.PlainDate.from("2000-01-01"), Temporal.PlainTime.from("12:00"), new Date(0), new Status("1")],
  ...[[], [0], [255, 255], Array(51).fill(65)].map((bytes) => Uint8Array.from(bytes)),
  ...[
    [],
    [""],
    ["a", "b"],
    [1, null],
    [undefined],
    new Map(),
    new Map([["", "a"]]),
    new Map([[1, "a"]]),
    new Set(["a"]),
  ],
  ...[{}, { A: "a" }, { A: "" }, { A: "abc" }, { A: "||" }, { B: 1 }, { A: undefined, Z: undefined }, { A: "a", Z: 1 }],
  ...[{ In: {} }, { A: "a", In: { B: 1 } }, { In: { A: "a" } }, { id: "1" }, tree(7, "a"), tree(7, "abc")],
];
