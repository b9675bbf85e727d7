// What each dictionary table says of a class.
import {
  bodyOf,
  type ClassDefinition,
  type CompiledClass,
  delimit,
  formalSpec,
  type IndexDefinition,
  type Library,
  type MethodDefinition,
  type PropertyDefinition,
  parameterList,
  type QueryDefinition,
  viewNameOf,
  writtenParameters,
} from "cache-gen/codegen";
import type { Database } from "../storage/database.js";

export type Columns = Record<string, string | number | boolean | undefined | Record<string, string>> & { Name: string };

const member = (declared: {
  name: string;
  description?: string;
  private?: boolean | undefined;
  deprecated?: boolean | undefined;
  origin?: string;
}) => ({
  Name: delimit(declared.name),
  Description: declared.description,
  Private: declared.private ?? false,
  Deprecated: declared.deprecated ?? false,
  Origin: declared.origin,
});

function propertyColumns(property: PropertyDefinition, parameters = property.parameters): Columns {
  const isMany = property.cardinality === "many" || property.cardinality === "children";
  return {
    ...member(property),
    Type: property.type,
    // The many side is reported as a transient array.
    Collection: isMany ? "array" : property.collection,
    Transient: isMany || (property.transient ?? false),
    Relationship: property.cardinality !== undefined,
    Cardinality: property.cardinality,
    Inverse: property.inverse && delimit(property.inverse),
    OnDelete: property.onDelete,
    Required: property.required ?? false,
    Calculated: property.calculated ?? false,
    SqlComputed: property.sqlComputed ?? false,
    ReadOnly: property.readOnly ?? false,
    MultiDimensional: property.multidimensional ?? false,
    Identity: property.identity ?? false,
    InitialExpression: property.initialExpression?.replace(/^\{[\s\S]*\}$/, "{$&}") ?? '""',
    SqlFieldName: property.sqlFieldName,
    Parameters: parameters,
  };
}

const methodColumns = (method: MethodDefinition): Columns => ({
  ...member(method),
  ClassMethod: method.classMethod,
  ClientMethod: false,
  FormalSpec: formalSpec(method.args),
  ReturnType: method.returnType,
  ReturnTypeParams: parameterList(method.returnParameters, "=", ","),
  NotInheritable: method.notInheritable ?? false,
});

const queryColumns = (query: QueryDefinition): Columns => ({
  ...member(query),
  Type: query.type,
  FormalSpec: formalSpec(query.args),
  SqlQuery: query.sql,
  Parameters: query.parameters,
});

const indexColumns = (index: IndexDefinition): Columns => ({
  ...member(index),
  Properties: index.properties.map((path) => (/[.(]/.test(path) ? path : delimit(path))).join(","),
  Unique: index.unique ?? false,
  PrimaryKey: index.primaryKey ?? false,
  IdKey: index.idKey ?? false,
});

const parameterColumns = ([name, value]: [string, string]): Columns =>
  /^\{[\s\S]+\}$/.test(value)
    ? { Name: delimit(name), Expression: value.slice(1, -1) }
    : { Name: delimit(name), Default: value };

export const classColumns = (name: string, definition: ClassDefinition): Columns => ({
  Name: name,
  Description: definition.description,
  Super: definition.supers.join(","),
  ClassType: definition.classType,
  ClientDataType: definition.clientDataType,
  Import: definition.imports.join(","),
  Inheritance: definition.inheritance ?? "left",
  SqlTableName: definition.sqlTableName,
  SqlRowIdName: definition.sqlRowIdName,
  SqlRowIdPrivate: definition.sqlRowIdPrivate ?? false,
  ViewQuery: definition.viewQuery,
  Abstract: definition.abstract ?? false,
  NoExtent: definition.noExtent ?? false,
  Deprecated: definition.deprecated ?? false,
  System: definition.system ?? 0,
  Hidden: definition.hidden ?? false,
  GeneratedBy: definition.generatedBy,
  Deployed: 0,
});

/** A sample of what a real dictionary adds to every class, which a reader must see through. */
function systemMethods({ name, kind, properties }: CompiledClass): Columns[] {
  const inherited = (origin: string, ...names: string[]) =>
    names.map((Name) => ({ Name, Origin: origin, ReturnType: "%Library.Status" }));
  const [first] = properties.keys();
  return [
    ...inherited("%Library.SystemBase", "%New", "%ClassName"),
    ...(kind === "persistent"
      ? [...inherited("%Library.Persistent", "%Save", "%OpenId"), ...inherited(name, "%LoadData")]
      : []),
    ...(first === undefined ? [] : [{ Name: delimit(`${first}IsValid`), Origin: name, Stub: `${first}.IsValid.a` }]),
  ];
}

/** A hand-written accessor may be listed as the stub that it replaces, whose signature is kept elsewhere. */
function compiledMethods(compiled: CompiledClass, { settings }: Database): Columns[] {
  const written = [...compiled.methods.values()].map((method) => {
    const [, property = "", action] = /^(.*)(Get|Set)$/s.exec(method.name) ?? [];
    return settings.contrary.has("stub-on-accessors") && compiled.properties.has(property)
      ? {
          ...methodColumns(method),
          Stub: `${property}.${action}.a`,
          FormalSpec: "",
          ReturnType: "",
          ReturnTypeParams: "",
        }
      : methodColumns(method);
  });
  return [...systemMethods(compiled), ...written];
}

/** The index as its class wrote it, without the parent that the compiler adds to a child's IdKey. */
function asWritten(library: Library, { primaryChain }: CompiledClass, index: IndexDefinition): IndexDefinition {
  const written = primaryChain.flatMap((name) => library.find(name)?.definition.indexes ?? []);
  return { ...index, properties: (written.find(({ name }) => name === index.name) ?? index).properties };
}

function compiledIndexes(compiled: CompiledClass, { library, settings }: Database): Columns[] {
  const { name, table, indexes, properties } = compiled;
  const inId = [...properties.values()].filter(({ cardinality, identity }) => cardinality === "parent" || identity);
  const Properties = inId.map((property) => delimit(property.name)).join(",");
  const isEarly = settings.contrary.has("early-dictionary");
  return [
    ...(table ? [{ Name: "IDKEY", Origin: name, Properties, IdKey: true, Unique: true, SystemAssigned: true }] : []),
    ...[...indexes.values()].map((index) => indexColumns(isEarly ? asWritten(library, compiled, index) : index)),
  ];
}

const classTypeOf = ({ kind, definition }: CompiledClass) =>
  definition.classType === "view" ? "view" : kind === "registered" || kind === "static" ? "" : kind;

export const COMPILED: Record<string, (compiled: CompiledClass, namespace: Database) => Columns[]> = {
  CompiledClass: (compiled) => [
    {
      ...classColumns(compiled.name, compiled.definition),
      Super: compiled.supers.join(","),
      PrimarySuper: `~${compiled.primaryChain.join("~")}~`,
      ClassType: classTypeOf(compiled),
      ClientDataType: compiled.clientDataType,
      SqlQualifiedNameQ: compiled.table ?? viewNameOf(compiled),
      SqlRowIdName: compiled.table && compiled.rowIdName,
      System: compiled.definition.system ?? (compiled.isSystem ? 2 : 0),
    },
  ],
  CompiledProperty: ({ kind, properties }, { library }) => [
    ...(kind === "persistent"
      ? [{ Name: "%Concurrency", Origin: "%Library.Persistent", Type: "%Library.RawString" }]
      : []),
    ...[...properties.values()].map((property) => propertyColumns(property, library.effectiveParameters(property))),
  ],
  CompiledMethod: compiledMethods,
  CompiledQuery: ({ queries }) => [...queries.values()].map(queryColumns),
  CompiledIndex: compiledIndexes,
  CompiledParameter: ({ name, parameters, definition, ancestors }, { library }) =>
    Object.entries(parameters).map((entry) => {
      const declares = (owner: ClassDefinition | undefined) => Object.hasOwn(owner?.parameters ?? {}, entry[0]);
      return {
        ...parameterColumns(entry),
        Origin: declares(definition) ? name : [...ancestors].find((other) => declares(library.find(other)?.definition)),
      };
    }),
};

export const WRITTEN: Record<string, (definition: ClassDefinition, name: string) => Columns[]> = {
  ClassDefinition: (definition, name) => [classColumns(name, definition)],
  PropertyDefinition: ({ properties }) => properties.map((property) => propertyColumns(property)),
  MethodDefinition: ({ methods }) =>
    methods.map((method) => ({
      ...methodColumns(method),
      Abstract: false,
      CodeMode: "code",
      Implementation: bodyOf(method),
    })),
  QueryDefinition: ({ queries }) => queries.map(queryColumns),
  IndexDefinition: ({ indexes }) => indexes.map(indexColumns),
  ParameterDefinition: (definition) =>
    writtenParameters(definition).map((parameter) => ({
      ...member(parameter),
      Type: parameter.type,
      Abstract: parameter.abstract ?? false,
      Encoded: false,
      Default: parameter.default,
      Expression: parameter.expression,
    })),
};
