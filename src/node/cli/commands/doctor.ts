import { addressKind } from "../../../core/client/settings/address";
import { resolveEndpoint } from "../../../core/client/settings/endpoint";
import { diagnose, DOCTOR_TIMEOUT_MS, type Diagnosis } from "../../../core/features/doctor/diagnose";
import { ladderLines } from "../../../core/features/doctor/report";
import { SNIPPET_FORMS, snippetsFor } from "../../../core/features/doctor/snippets";
import { printJson } from "../../../core/json/print";
import { Trace } from "../../../core/trace/trace";
import { webUrl } from "../../../core/base/web-url";
import { nodeNetwork } from "../../network/network";
import { recordTrace } from "../../record/recorder";
import { EXIT, exitCodeFor, usageError } from "../../terminal/exit";
import { printFindings } from "../../terminal/findings";
import { defineCommand, EXAMPLE_URL } from "../flags/command";
import { Flag, toggle } from "../flags/flag";
import { TARGET_FLAGS, targetOperand } from "../flags/target";
import { resolveTarget } from "../session/target";
import { indent, print, printJsonText } from "../../terminal/print";

export default defineCommand({
  operands: { target: targetOperand("the server's http(s) or ws(s) URL") },
  flags: {
    ...TARGET_FLAGS,
    origin: new Flag<string>("--origin <ORIGIN>", "the origin of the page that is to connect").default(
      "http://localhost:6275",
    ),
    cookies: toggle("--cookies", 'judge for a page that sends cookies (credentials: "include")'),
    fix: new Flag<string>("--fix <FORM>", "how to write the CORS set-up").choices(SNIPPET_FORMS).default("headers"),
    json: toggle("--json", "print one JSON document"),
  },
  examples: [`doctor ${EXAMPLE_URL} --origin https://app.example`, `doctor ${EXAMPLE_URL} --fix nginx`],
  notes: [
    "To a browser, `localhost` and `127.0.0.1` are two origins. For the page that `mcp-loupe` opens, give `--origin http://127.0.0.1:6275`.",
    "Here each probe waits 5 seconds unless you give `--timeout`. The doctor does not sign in, so give a token with `--header`.",
  ],
  json: "`{findings, origin, ladder, policy}`.",
  exit: { 1: "an error finding", 3: "the server is unreachable, or only credentials are missing" },
  async run({ target }, flags) {
    const origin = webUrl(flags.origin)?.origin;
    if (!origin) throw usageError(`"${flags.origin}" is not an origin.`, "Write it as --origin https://app.example.");
    const snippetIn = (policy: Diagnosis["policy"]) =>
      policy && snippetsFor(policy).find(({ form }) => form === flags.fix);
    const config = await resolveTarget(target, flags);
    const endpoint = resolveEndpoint(config);
    if (!("url" in endpoint) || addressKind(config) !== "url")
      throw usageError("The doctor examines URLs.", "Give an http(s) or ws(s) URL.");

    const trace = new Trace();
    recordTrace(trace, flags.record, config, flags.keepSecrets);
    const diagnosis = await diagnose({
      ...endpoint,
      origin,
      credentials: flags.cookies ?? false,
      network: nodeNetwork(config.tls),
      trace,
      patienceMs: Math.ceil(flags.timeout ?? DOCTOR_TIMEOUT_MS),
    });
    const { findings, ladder, policy } = diagnosis;
    if (flags.json) printJsonText(printJson({ findings, origin, ladder, policy }));
    else {
      print(["bold", diagnosis.url], `, for a page at ${origin}${flags.cookies ? " that sends cookies" : ""}\n\n`);
      print(`${indent(ladderLines(diagnosis).join("\n"))}\n\n`);
      const marked = findings.map((one) =>
        one.certainty === "likely" ? { ...one, message: `(likely) ${one.message}` } : one,
      );
      printFindings(marked, print);
      if (findings.length === 0) print("No fault was found.");
      const snippet = snippetIn(policy);
      if (snippet) print(["bold", `\nA CORS set-up for this server (${snippet.name}):\n`], indent(snippet.code));
    }

    const errors = findings.filter(({ severity }) => severity === "error");
    const isUnreachable = errors.some(({ rung }) => rung === "Reachable" || rung === "TLS");
    const needsSignIn = errors.length === 1 && errors[0]?.id === "http/unauthorized";
    return isUnreachable || needsSignIn ? EXIT.unreachable : exitCodeFor(findings);
  },
});
