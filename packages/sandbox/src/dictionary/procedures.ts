import { sqlNameOf } from "./sql-names.js";

/** A class method that SQL can call. */
export interface Procedure {
  /** With its schema. */
  readonly sqlName: string;
  readonly className: string;
  readonly method: string;
}

/** A method's name, and the text that holds its keywords. */
const IN_UDL = /^ClassMethod\s+([%\w]+)\(.*\[([^\]]*)\]/gim;
const IN_XML = /<Method name="([%\w]+)">(.*?)<(?:Implementation|\/Method)>/gs;

/** The `SqlProc` methods in a class's UDL or XML. */
export function proceduresIn(className: string, text: string): Procedure[] {
  const { schema, shortName } = sqlNameOf(className);
  return [...text.matchAll(text.startsWith("<") ? IN_XML : IN_UDL)].flatMap(([, method = "", keywords = ""]) => {
    if (!/<SqlProc>1<|(^|,)\s*SqlProc\s*(=\s*1\s*)?(,|$)/i.test(keywords)) return [];
    const name = /\bSqlName(?:>|\s*=\s*"?)(\w+)/i.exec(keywords)?.[1] ?? `${shortName}_${method}`;
    return { sqlName: `${schema}.${name}`, className, method };
  });
}
