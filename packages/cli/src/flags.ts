/** Every flag of every command, as commander gives them. One that was not given is absent. */
export interface Flags {
  config?: string;
  url?: string;
  namespace?: string;
  user?: string;
  ca?: string;
  cert?: string;
  key?: string;
  application?: string;
  charset?: string;
  timeout?: number;
  from?: string[];
  encoding?: string;
  include?: string[];
  exclude?: string[];
  verbose?: boolean;
  out?: string;
  zod?: boolean;
  dto?: boolean;
  kysely?: boolean;
  importExtension?: "js" | "ts" | "none";
  dates?: "temporal" | "text";
  decimals?: "decimal" | "number";
  check?: boolean;
  watch?: boolean;
  json?: boolean;
  export?: string;
  trace?: string;
  port?: number;
  webPort?: number;
  bridge?: boolean;
  setup?: string;
  product?: "iris" | "cache";
  protocol?: number;
  locale?: string;
}
