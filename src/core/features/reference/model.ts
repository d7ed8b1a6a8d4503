/** A server's reference, as both renderers read it. Every text in it is untrusted, and `description`s are Markdown. */
export type Reference = {
  title: string;
  version?: string;
  description?: string;
  website?: string;
  instructions?: string;
  facts: Fact[];
  /** How to add the server to each client. */
  setups: Setup[];
  sections: Section[];
};

/** Words, and the values that follow them as code. */
export type Fact = { label: string; values: string[] };

export type Code = { label: string; language: "json" | "ts" | "python" | "sh" | "toml" | "text"; text: string };

export type Setup = Code & { hint: string };

/** All the items of one kind. The renderers know no kind by name. */
export type Section = { anchor: string; heading: string; noun: string; items: Item[] };

export type Item = {
  anchor: string;
  name: string;
  title?: string;
  description?: string;
  badges: Badge[];
  facts: Fact[];
  tables: Table[];
  /** Recorded calls, or else one that is made up from the schema. */
  examples: Example[];
  /** The embed's attribute that names this item, and its value. */
  card?: [attribute: string, value: string];
};

export type Badge = { label: string; tone?: "ok" | "bad" };

/** `schema` is the JSON Schema, where it says more than the rows do. */
export type Table = { heading: string; rows: Row[]; empty: string; schema?: string };

export type Row = {
  /** A property's name, or with `isPart` words for an alternative, a list's item or the unnamed members. */
  name: string;
  isPart?: boolean;
  /** Set on an alternative: what tells it from the others, if anything does. */
  option?: string;
  /** The way to it from the top: `filter.tags[].name`. */
  path: string;
  type: string;
  required?: boolean;
  deprecated?: boolean;
  description?: string;
  facts: Fact[];
  children: Row[];
};

export type Example = {
  label: string;
  /** JSON text of the arguments, if they were recorded. */
  args?: string;
  code: Code[];
  result?: { isError: boolean; parts: ResultPart[] };
};

/** `image` is a data URL of the picture that `text` names. */
export type ResultPart = Code & { image?: string };
