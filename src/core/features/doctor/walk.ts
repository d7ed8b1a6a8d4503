// What a client does, from its first request to its last, in each revision. A `CorsJudge` judges each step.
import { namedRevisions } from "../../client/protocol/handshake";
import { mirroredNames } from "../../client/protocol/mirror-headers";
import type { Failure } from "../../base/finding";
import { asArray, asString, at } from "../../json/value";
import { isRevision, LEGACY_REVISIONS, MODERN_REVISION } from "../../base/spec/revisions";
import { mergeHeaders, type HeaderList } from "../../base/headers";
import { isRedirectStatus, keepsMethod, postRedirected, unsafeRedirect } from "../../transport/redirects";
import { isEventStream } from "../../transport/sse";
import { endpointRefused, foreignEndpoint, isNotThere } from "../../transport/sse-endpoint";
import { sleep } from "../../base/wait";
import { includesName, unsafeNames } from "./cors";
import { headerNotExposed } from "./cors-findings";
import {
  atRung,
  doctorFinding,
  LIKELY,
  type DoctorReply,
  type Examination,
  type DoctorRequest,
  type NoReply,
} from "./examination";
import { firstData, initializePost, messageIn, modernPost, openStream, post } from "./messages";
import { explainAnswer } from "./paths";
import type { ServerNeeds } from "./policy";
import { reportTimeout } from "./reach";

export type CorsJudge = {
  /** Sends a request, and reports whatever would keep a page from reading its answer. */
  ask(probe: DoctorRequest): Promise<DoctorReply | NoReply>;
  /** Reports the headers of this request that a page may not send. */
  checkHeaders(probe: DoctorRequest): Promise<unknown>;
  redirectOf(answer: DoctorReply): Promise<string | undefined>;
};

const MAX_HOPS = 3;
const NAMES_AT_ONCE = 20;
const MAX_NAMES = 100;
const ENDPOINT_EVENT = /^event: ?endpoint/m;
const STREAM_GAP_MS = 200;
const replyOf = (answer: DoctorReply | NoReply) => (answer.failure ? undefined : answer);

export class ClientWalk {
  readonly needs: ServerNeeds = { mirrored: [] };

  constructor(
    private readonly exam: Examination,
    private readonly judge: CorsJudge,
  ) {}

  async run(): Promise<void> {
    const { exam, needs } = this;
    const opening = await this.open();
    if (opening === "redirected") return;
    const first = replyOf(opening);
    if (opening.failure && opening.timedOut) return reportTimeout(exam, opening);
    if (!exam.tried.has("Reachable")) return;

    const revision = asString(at(messageIn(first), "result", "protocolVersion"));
    if (first && revision !== undefined) await this.legacy(first, revision);
    if (first?.response.status === 401) this.challenged(first);
    if (first) await this.modern();
    if (needs.legacy || needs.modern) exam.reach("Authorization");
    else if (first?.response.status === 401 || !(await this.legacySse())) {
      if (first) await explainAnswer(exam, first);
    }
    if (first && (needs.legacy || needs.modern || needs.authorization)) await this.authorization();
  }

  private withOwn(probe: DoctorRequest): DoctorRequest {
    return { ...probe, headers: mergeHeaders(probe.headers, this.exam.options.headers) };
  }

  private ask(probe: DoctorRequest) {
    // A session is ended even when nobody waits for the report any more.
    if (probe.method !== "DELETE") this.exam.options.signal?.throwIfAborted();
    return this.judge.ask(this.withOwn(probe));
  }

  private checkHeaders(names: string[], others: HeaderList = []) {
    const probe = post("ping", [...others, ...names.map((name): HeaderList[number] => [name, "doctor"])]);
    return this.judge.checkHeaders({ ...this.withOwn(probe), purpose: `with ${names.join(", ")}` });
  }

  /** Sends `initialize`, following redirects and a refusal that names another revision, as the client does. */
  private async open(): Promise<DoctorReply | NoReply | "redirected"> {
    const { exam } = this;
    for (let hops = 0; ; hops++) {
      const answer = await this.ask(initializePost());
      if (answer.failure || hops === MAX_HOPS) return answer;
      const { status, type } = answer.response;
      if (type !== "opaqueredirect" && !isRedirectStatus(status)) return this.withNamedRevision(answer);
      const to = await this.judge.redirectOf(answer);
      if (status !== 0 && !keepsMethod(status)) {
        exam.report(atRung("URL", postRedirected(status, exam.url, to, answer.seq).finding));
        return "redirected";
      }
      if (!to || new URL(to).origin !== new URL(exam.url).origin) {
        const isFollowed =
          to?.startsWith(exam.url.startsWith("https") ? "https" : "http") && exam.options.headers.length === 0;
        const severity = isFollowed ? "warning" : "error";
        exam.report(atRung("URL", { ...unsafeRedirect(exam.url, to, answer.seq).finding, severity }));
        if (!to || !isFollowed) return "redirected";
      }
      exam.url = to;
      exam.reach("URL", `redirected to ${new URL(to).pathname}`);
    }
  }

  private async withNamedRevision(answer: DoctorReply): Promise<DoctorReply | NoReply> {
    const error = at(messageIn(answer), "error") ?? undefined;
    const older = error !== undefined && namedRevisions({ error }).find((revision) => revision < LEGACY_REVISIONS[0]);
    return older ? this.ask(initializePost(older)) : answer;
  }

  private async legacy(first: DoctorReply, revision: string) {
    const { exam, needs } = this;
    const id = first.response.headers.get("mcp-session-id");
    const headers: HeaderList = id === null ? [] : [["Mcp-Session-Id", id]];
    if (isRevision(revision) && revision >= "2025-06-18") headers.push(["MCP-Protocol-Version", revision]);
    Object.assign(needs, { legacy: true, session: id !== null });
    exam.reach("Handshake", revision);
    try {
      const next = replyOf(await this.ask(post("notifications/initialized", headers)));
      if (next?.response.ok) exam.reach("Session", id === null ? "none is used" : "");
      else if (next?.response.status === 400 && id === null && exam.options.network.route === "direct") {
        needs.session = true;
        return exam.reportName("Mcp-Session-Id", headerNotExposed("likely"), next.seq);
      } else if (next) {
        const message = `The server answers the message after initialize with ${next.response.status}.`;
        const needsCookies = first.response.headers.has("set-cookie") && !exam.options.credentials;
        const fix = needsCookies
          ? 'It set a cookie, which a page sends back only if asked to: tick "Send cookies" in Settings, or give --cookies.'
          : "Keep a session between requests. With several instances, send each session to the same one.";
        exam.report(doctorFinding("Session", "session/refused", message, fix), next.seq);
      }
      await this.stream(headers);
    } finally {
      const ended = id !== null && replyOf(await this.ask({ method: "DELETE", headers, purpose: "end the session" }));
      if (ended) exam.reach("Close", `DELETE gets ${ended.response.status}`);
    }
  }

  private async stream(headers: HeaderList) {
    const answer = await this.ask({ ...openStream(headers), headOnly: true });
    if (answer.failure) return answer.timedOut ? this.silent(headers, answer.seq) : undefined;
    this.needs.stream = isEventStream(answer.response);
    this.exam.reach("Stream", this.needs.stream ? "" : `none is offered (${answer.response.status})`);
    if (this.needs.stream) await this.checkHeaders(["Last-Event-ID"], headers);
  }

  /** To Firefox, a sound stream that has nothing to say yet looks like one that is held back. */
  private async silent(headers: HeaderList, seq?: number) {
    const { browser, network } = this.exam.options;
    if (!browser?.waitsForBody || network.route !== "direct") return this.buffered(seq);
    this.exam.unjudged.set("Stream", "Firefox shows a stream only once the server has written to it");
    await this.checkHeaders(["Last-Event-ID"], headers);
  }

  private buffered(seq?: number) {
    const message =
      "The server takes the GET for its event stream, but nothing arrives. Something probably buffers it.";
    const fix = "Flush the headers and each event, do not compress text/event-stream, and send X-Accel-Buffering: no";
    this.exam.report(doctorFinding("Stream", "stream/buffered", message, fix, LIKELY), seq);
  }

  /** Clients open with this whatever the server speaks, so a legacy server must let it through too. */
  private async modern() {
    const { exam, needs } = this;
    const answer = replyOf(await this.ask(modernPost("server/discover")));
    needs.modern = asArray(at(messageIn(answer), "result", "supportedVersions")).includes(MODERN_REVISION);
    if (needs.modern) {
      exam.reach("Handshake", [MODERN_REVISION, exam.tried.get("Handshake")].filter(Boolean).join(", "));
      const tools = at(messageIn(replyOf(await this.ask(modernPost("tools/list")))), "result", "tools");
      needs.mirrored = [...new Set(asArray(tools).flatMap(mirroredNames))];
    }
    // A server that blocks the probe may be modern for all that a page can tell.
    needs.modern ||= !answer && needs.legacy;
    if (needs.modern || includesName(exam.namesIn("cors/header-not-allowed"), "Mcp-Method")) {
      const names = ["Mcp-Name", ...needs.mirrored];
      for (let start = 0; start < Math.min(names.length, MAX_NAMES); start += NAMES_AT_ONCE)
        await this.checkHeaders(names.slice(start, start + NAMES_AT_ONCE));
    }
  }

  /** HTTP+SSE of 2024-11-05. Returns whether that is what the URL serves. */
  private async legacySse(): Promise<boolean> {
    const { exam } = this;
    const whileOpen = async (text: string, seq: number) => {
      if (ENDPOINT_EVENT.test(text)) await this.sseEndpoint(firstData(text), seq);
    };
    const found = replyOf(await exam.probe({ ...this.withOwn(openStream()), whileOpen }));
    if (!found || !isEventStream(found.response)) return false;
    if (!this.needs.sse) {
      if (found.text !== "" || !new URL(exam.url).pathname.endsWith("/sse")) return false;
      this.takeForSse();
      this.buffered(found.seq);
    }
    // Many of these servers take one stream at a time, and crash if the next comes before they have seen this one end.
    await sleep(STREAM_GAP_MS, exam.options.signal);
    await this.ask({ ...openStream(), headOnly: true });
    return true;
  }

  private takeForSse() {
    // What the POST met with says nothing about a server that takes none at this URL.
    this.exam.findings.clear();
    this.needs.sse = true;
  }

  /** Tries the URL that a stream names. That is good only while the stream is open, and some servers crash after. */
  private async sseEndpoint(named: string, seq: number) {
    const { exam } = this;
    const report = ({ finding }: Failure) => exam.report(atRung("Handshake", finding));
    this.takeForSse();
    exam.reach("Stream", "HTTP+SSE");
    const url = URL.parse(named, exam.url);
    if (url?.origin !== new URL(exam.url).origin) return report(foreignEndpoint(named, seq));
    const posted = replyOf(await this.ask({ ...post("ping"), url: url.href, headOnly: true }));
    if (!posted || !isNotThere(posted.response.status)) return;
    exam.findings.clear();
    report(endpointRefused(exam.url, url.href, posted.response.status, posted.seq));
  }

  private challenged({ response, seq }: DoctorReply) {
    this.needs.authorization = true;
    if (!response.headers.has("www-authenticate") && this.exam.options.network.route === "direct")
      this.exam.reportName("WWW-Authenticate", headerNotExposed("likely"), seq);
  }

  /** Tries what the user's settings did not: no credentials if there are some, and some if there are none. */
  private async authorization() {
    const own = unsafeNames(this.exam.options.headers);
    if (includesName(own, "Authorization")) {
      const answer = replyOf(await this.judge.ask({ ...post("ping"), purpose: "without credentials", headOnly: true }));
      if (answer?.response.status === 401) this.challenged(answer);
    } else if (this.needs.authorization) await this.checkHeaders(["Authorization"]);
  }
}
