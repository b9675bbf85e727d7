import type { ServerProcess } from "../../engine/process.js";
import { RecordObject } from "../../engine/server-object.js";
import { Collection } from "../../objects/collection.js";
import type { Form, ResultColumn, SqlType } from "../values/types.js";

const SQL_CATEGORIES: Partial<Record<Form, string>> = {
  date: "DATE",
  mvDate: "MVDATE",
  filemanDate: "FMDATE",
  time: "TIME",
  filemanTime: "STRING",
  timestamp: "TIMESTAMP",
  posixTime: "POSIXTS",
  filemanTimestamp: "FMTIMESTAMP",
};

/** Only for a date datatype, and only its SQL category. */
function typeClassOf(process: ServerProcess, { form }: ResultColumn): RecordObject | "" {
  const category = SQL_CATEGORIES[form];
  return category ? new RecordObject(process, "%Dictionary.CompiledClass", { SqlCategory: category }) : "";
}

function describe(process: ServerProcess, className: string, columns: readonly ResultColumn[]): Collection {
  const list = new Collection(process, "%Collection.ListOfObj");
  for (const column of columns) {
    const { name, clientType, odbcType, precision, scale, nullable } = column;
    const common = {
      colName: name,
      ODBCType: BigInt(odbcType),
      precision: BigInt(precision),
      scale: BigInt(scale),
      isNullable: BigInt(nullable),
    };
    list.append(
      new RecordObject(
        process,
        className,
        className.endsWith("Column")
          ? { ...common, label: name, clientType: BigInt(clientType), typeClass: typeClassOf(process, column) }
          : common,
      ),
    );
  }
  return list;
}

export const metadataOf = (
  process: ServerProcess,
  columns: readonly ResultColumn[],
  parameters: readonly SqlType[] = [],
): RecordObject =>
  new RecordObject(process, "%SQL.StatementMetadata", {
    columnCount: BigInt(columns.length),
    columns: describe(process, "%SQL.StatementColumn", columns),
    parameterCount: BigInt(parameters.length),
    parameters: describe(
      process,
      "%SQL.StatementParameter",
      parameters.map((type) => ({ ...type, name: "?" })),
    ),
  });
