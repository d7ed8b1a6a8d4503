import { DOCTOR } from "../../base/catalogue/doctor";
import { secretMask } from "../../secrets";
import { judgeByHeaders } from "./ask-exactly";
import { judgeFromPage } from "./ask-from-page";
import { Examination, RUNGS, type DoctorFinding, type Rung, type DoctorOptions } from "./examination";
import { policyFor } from "./policy";
import { mixedContent } from "./reach";
import type { CorsPolicy } from "./snippets";
import { ClientWalk } from "./walk";
import { examineSocket } from "./websocket";

export type RungResult = { rung: Rung; state: "ok" | "warning" | "broken" | "not checked"; detail: string };

export type Diagnosis = {
  url: string;
  origin: string;
  /** Whether the real headers were read, which a page alone cannot do. */
  exact: boolean;
  ladder: RungResult[];
  /** Errors first, each kind in the order of the ladder. No id occurs twice. */
  findings: DoctorFinding[];
  /** Present if CORS needs mending. */
  policy?: CorsPolicy;
};

export const DOCTOR_TIMEOUT_MS = 5000;

/** Examines a URL as a page of `options.origin` meets it. Rejects only when its signal aborts. */
export async function diagnose(options: DoctorOptions): Promise<Diagnosis> {
  const { url, origin, network } = options;
  const exam = new Examination(options);
  const exact = network.route !== "direct";
  const walk = new ClientWalk(exam, exact ? judgeByHeaders(exam) : judgeFromPage(exam));
  exam.reach("URL");
  const [route] = await Promise.all([
    network.inspect?.(url).catch(() => undefined),
    url.startsWith("ws") ? examineSocket(exam) : walk.run(),
  ]);
  const mixed = exact && mixedContent(origin, new URL(url));
  if (mixed) exam.report(mixed);

  const mask = secretMask(options);
  const order = ({ severity, rung }: DoctorFinding) => RUNGS.indexOf(rung) + (severity === "error" ? 0 : RUNGS.length);
  const findings = [...exam.findings.values()]
    .map((finding) => ({ ...finding, message: mask(finding.message), fix: mask(finding.fix) }))
    .toSorted((a, b) => order(a) - order(b));
  const details: Partial<Record<Rung, string>> = { Reachable: route?.reach, TLS: route?.tls };
  const ladder = RUNGS.map((rung): RungResult => {
    const worst = findings.find((finding) => finding.rung === rung)?.severity;
    const state = worst ? (worst === "error" ? "broken" : "warning") : exam.tried.has(rung) ? "ok" : "not checked";
    return { rung, state, detail: mask(details[rung] ?? exam.tried.get(rung) ?? exam.unjudged.get(rung) ?? "") };
  }).filter(({ rung }) => rung !== "TLS" || /^(https|wss):/.test(url));
  const policy = findings.some(({ id }) => DOCTOR.has(id, "cors")) ? policyFor(options, walk.needs) : undefined;
  return { url: mask(url), origin, exact, ladder, findings, policy };
}
