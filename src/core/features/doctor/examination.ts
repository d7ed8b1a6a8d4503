import { DOCTOR, type DoctorId } from "../../base/catalogue/doctor";
import { toFailure, type Finding } from "../../base/finding";
import { clip } from "../../base/format";
import type { HeaderList } from "../../base/headers";
import type { Trace } from "../../trace/trace";
import { readBody, tracedFetch, type HttpRequest } from "../../transport/http";
import type { Network } from "../../transport/network";
import { isEventStream } from "../../transport/sse";
import { timeoutSignal } from "../../base/wait";
import { includesName, type Caller } from "./cors";

export const RUNGS = [
  "URL",
  "Reachable",
  "TLS",
  "Preflight",
  "Response headers",
  "Authorization",
  "Handshake",
  "Session",
  "Stream",
  "Close",
] as const;
export type Rung = (typeof RUNGS)[number];

export type DoctorFinding = Finding & {
  rung: Rung;
  certainty: "proved" | "likely";
  /** Where on the same origin a server seems to answer. */
  betterPath?: string;
};
type Particulars = Partial<Pick<DoctorFinding, "certainty" | "betterPath">>;

export const LIKELY = { certainty: "likely" } as const;

/** A finding at its rung. Unless it says otherwise, it is proved. */
export const atRung = (rung: Rung, finding: Finding, particulars?: Particulars): DoctorFinding => ({
  ...finding,
  rung,
  certainty: "proved",
  ...particulars,
});

export const doctorFinding = (rung: Rung, id: DoctorId, message: string, fix: string, particulars?: Particulars) =>
  atRung(rung, DOCTOR.finding(id, message, fix), particulars);

/** What only a browser can tell about its own refusals. */
export type BrowserFacts = {
  blockedByCsp(url: URL): Promise<boolean>;
  localNetworkDenied(): Promise<boolean>;
  /** Whether it keeps a response's head from the page until some of the body has come. */
  waitsForBody: boolean;
};

export type DoctorOptions = Caller & {
  url: string;
  /** The user's own, which go to the origin of `url` and nowhere else. */
  headers: HeaderList;
  network: Network;
  trace: Trace;
  /** How long one probe may take. */
  patienceMs: number;
  signal?: AbortSignal;
  browser?: BrowserFacts;
};

export type DoctorRequest = Pick<HttpRequest, "method" | "headers" | "body" | "redirect" | "mode" | "credentials"> & {
  purpose: string;
  url?: string;
  /** Do not wait for an event, if the answer is a stream. */
  headOnly?: boolean;
  /** Runs when a stream's first event has come, before the stream is let go. */
  whileOpen?: (text: string, seq: number) => Promise<void>;
};
export type DoctorReply = { seq: number; response: Response; text: string; failure?: undefined };
export type NoReply = { seq?: number; failure: Finding; timedOut: boolean };

const MAX_BODY_LENGTH = 4_000_000;
/** An event with something in it, as against one that only primes the stream. */
const DATA_LINE = /^data: ?\S/m;

/** One run of the doctor: sends its probes, and keeps what they showed. */
export class Examination {
  /** Where the server is, after any redirect within its origin. */
  url: string;
  readonly findings = new Map<Finding["id"], DoctorFinding>();
  /** The rungs that were tried, each with what there is to say about it. */
  readonly tried = new Map<Rung, string>();
  /** The rungs that this browser cannot judge, each with the reason. */
  readonly unjudged = new Map<Rung, string>();
  private readonly named = new Map<string, string[]>();

  constructor(readonly options: DoctorOptions) {
    this.url = options.url;
  }

  reach(rung: Rung, detail = this.tried.get(rung) ?? ""): void {
    this.tried.set(rung, clip(detail, 400));
  }

  /** The first finding of each id stands. */
  report(finding: DoctorFinding, seq?: number): void {
    if (this.findings.has(finding.id)) return;
    this.findings.set(finding.id, seq === undefined ? finding : { ...finding, evidence: [seq] });
  }

  /** The headers that a finding is about. */
  namesIn(id: Finding["id"]): string[] {
    return (this.findings.has(id) && this.named.get(id)) || [];
  }

  /** Adds a header to those that one finding is about. */
  reportName(name: string, describe: (names: string) => DoctorFinding, seq?: number): void {
    const { id } = describe(name);
    const earlier = this.findings.get(id);
    const names = this.namesIn(id);
    if (includesName(names, name)) return;
    this.named.set(id, [...names, name]);
    this.findings.delete(id);
    const evidence = [...new Set([...(earlier?.evidence ?? []), ...(seq === undefined ? [] : [seq])])];
    this.report({ ...describe([...names, name].join(", ")), evidence });
  }

  async probe({
    purpose,
    url = this.url,
    headOnly,
    whileOpen,
    ...request
  }: DoctorRequest): Promise<DoctorReply | NoReply> {
    const { network, trace, patienceMs } = this.options;
    const enough = new AbortController();
    const timeout = timeoutSignal(patienceMs);
    const signal = AbortSignal.any([enough.signal, timeout]);
    try {
      const marks = { purpose: `doctor: ${purpose}`, probe: true, sentBy: "doctor" } as const;
      // A preflight never has cookies.
      const credentials = this.options.credentials && request.method !== "OPTIONS" ? "include" : "omit";
      const answer = await tracedFetch(network, trace, {
        redirect: "manual",
        credentials,
        ...request,
        ...marks,
        url,
        signal,
      });
      const isStream = isEventStream(answer.response);
      const decoder = new TextDecoder();
      let text = "";
      if (isStream && headOnly) enough.abort();
      // What came before a body broke off is still evidence.
      await readBody(trace, answer, async (bytes) => {
        text += decoder.decode(bytes, { stream: true });
        const hasEvent = isStream && /\n\r?\n$/.test(text.slice(-3)) && DATA_LINE.test(text);
        if (hasEvent && !enough.signal.aborted) await whileOpen?.(text, answer.seq);
        if (hasEvent || text.length > MAX_BODY_LENGTH) enough.abort();
      }).catch(() => {});
      if (text) trace.append({ type: "http-body", http: answer.seq, text });
      return { seq: answer.seq, response: answer.response, text };
    } catch (error) {
      const { finding } = toFailure(error);
      return { seq: finding.evidence[0], failure: finding, timedOut: timeout.aborted };
    }
  }
}
