import type { FindingId } from "./all";

export type Severity = "error" | "warning" | "info";

/** Whose fault something is. */
export type Source = "server" | "browser" | "network" | "loupe" | "input";

/** What code may ask of a finding. It never reads the id or the message to find out. */
export type Fact =
  /** It is about a server's design, and never fails a run. */
  | "advice"
  /** The server broke JSON-RPC or its stdio transport, so a check reports it from the log. */
  | "protocol"
  /** One of Loupe's limits was reached, and would be again on a new connection. */
  | "limit"
  /** It names its cause, so the doctor has nothing to add. */
  | "explained"
  /** What the user typed cannot be used. */
  | "usage"
  /** A request was given up on this side, though nothing was wrong with it. */
  | "abandoned"
  /** A connection was made and then cut. */
  | "cut"
  /** A trace holds less than was sent, so a check cannot judge all of it. */
  | "gap"
  /** The layer at fault. */
  | ("bridge" | "tls" | "cors")
  /** What would mend it, which each front has its own way to give. */
  | ("needs-time" | "needs-answer" | "needs-credentials" | "needs-list");

export type Definition = { severity: Severity; source?: Source; link?: string; facts: Fact[] };

/** Something that a server lists: the list, and its name, URI or URI template there. */
export type ListedItem = { kind: "tools" | "prompts" | "resources" | "templates" | "skills"; name: string };

export type Finding = {
  /** Stable and public, as `family/name`. A `stored` finding may have any id, so look one up with care. */
  id: FindingId;
  severity: Severity;
  message: string;
  fix: string;
  /** Positions (`seq`) of the trace events that show it. */
  evidence: number[];
  source?: Source;
  /** The page of the specification that it rests on. */
  link?: string;
  /** The tool, prompt or resource that it is about. */
  item?: ListedItem;
  /** It was read from a trace, so it is the word of whoever wrote that, and not Loupe's verdict. */
  stored?: true;
};

/** What is wrong, in words. Anything falsy passes. */
export type Fault = string | false | undefined;

/** `when` says with anything falsy that the rule does not apply, which is not the same as passing. */
export type Rule<Subject, Id extends FindingId> = {
  id: Id;
  when?(subject: Subject): unknown;
  fault(subject: Subject): Fault;
  fix: string;
};

export const applies = <Subject>(rule: Rule<Subject, FindingId>, subject: Subject): boolean =>
  !rule.when || Boolean(rule.when(subject));

/** Why something could not be done, in the one shape that every front can show. */
export class Failure extends Error {
  readonly finding: Finding;

  constructor({ id, message, fix, evidence, source = "server" }: Finding) {
    super(message);
    this.finding = { id, severity: "error", message, fix, evidence, source };
  }

  /** The same failure, as shown by this event of the trace. */
  at(seq: number | undefined): Failure {
    return seq === undefined ? this : new Failure({ ...this.finding, evidence: [seq] });
  }
}

/** What only the place that raises a finding knows. */
type Particulars = Partial<Pick<Finding, "evidence" | "severity" | "source" | "item">>;

/** Findings that load together. Code imports only the table that it raises from, which keeps the others out of its bundle. */
export class FindingTable<Id extends string> {
  constructor(readonly definitions: Record<Id, Definition>) {}

  finding(id: Id & FindingId, message: string, fix: string, particulars?: Particulars): Finding {
    const { severity, source, link } = this.definitions[id];
    return { id, severity, message, fix, evidence: [], source, ...(link && { link }), ...particulars };
  }

  failure(id: Id & FindingId, message: string, fix: string, particulars?: Particulars): Failure {
    return new Failure(this.finding(id, message, fix, particulars));
  }

  /** A finding for each rule that the subject breaks. */
  judge<Subject>(rules: Rule<Subject, Id & FindingId>[], subject: Subject, particulars?: Particulars): Finding[] {
    return rules.flatMap((rule) => {
      const fault = applies(rule, subject) && rule.fault(subject);
      return fault ? this.finding(rule.id, fault, rule.fix, particulars) : [];
    });
  }

  /** False for an id of another table. */
  has(id: string, fact: Fact): boolean {
    return Object.hasOwn(this.definitions, id) && this.definitions[id as Id].facts.includes(fact);
  }
}

export type IdIn<Table> = Table extends { definitions: infer Definitions } ? keyof Definitions & string : never;

export const error = (source?: Source, ...facts: Fact[]): Definition => ({ severity: "error", source, facts });
export const warning = (source?: Source, ...facts: Fact[]): Definition => ({ severity: "warning", source, facts });
export const info = (source?: Source, ...facts: Fact[]): Definition => ({ severity: "info", source, facts });
