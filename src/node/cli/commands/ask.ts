import { InvalidArgumentError } from "commander";
import { CHAT } from "../../../core/base/catalogue/chat";
import type { Finding } from "../../../core/base/finding";
import { clip, plural } from "../../../core/base/format";
import { listAll } from "../../../core/client/protocol/lists";
import type { Session } from "../../../core/client/session";
import { readArguments } from "../../../core/features/chat/arguments";
import { Chat, DEFAULT_MAX_STEPS, wayOn, type ChatState } from "../../../core/features/chat/chat";
import { toolKey, type ChatServer, type Offer } from "../../../core/features/chat/tools";
import { callsOf, textOfTurn, type ToolCall } from "../../../core/features/chat/turns";
import { askModel } from "../../../core/features/models/ask";
import { printJson } from "../../../core/json/print";
import { asString, type JsonObject } from "../../../core/json/value";
import { noteActivity } from "../../terminal/activity";
import { decideCalls } from "../../terminal/approval";
import { describeUsage, findingsOfTurn, nameOfCall, reportChat } from "../../terminal/chat";
import { EXIT, exitCodeFor, usageError } from "../../terminal/exit";
import { announceFinding, printFindings } from "../../terminal/findings";
import { print, printJsonText } from "../../terminal/print";
import { readInput } from "../files/input";
import { defineCommand, EXAMPLE_URL, Operand } from "../flags/command";
import { group, listFlag, parsedFlag, textFlag } from "../flags/flag";
import { keepKeyFrom, MODEL_FLAGS, modelNetwork, resolveModel } from "../flags/model";
import { SESSION_FLAGS, targetOperand } from "../flags/target";
import { isUnreachable, loggedFindings, withSession } from "../session/session";
import { resolveTarget } from "../session/target";

function parseSteps(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number from 1.");
  return Number(text);
}

const CHAT_FLAGS = group("Conversation:", {
  allowTool: listFlag("--allow-tool <NAME>", "run this tool without asking (repeatable)"),
  system: textFlag("--system <TEXT>", "the system prompt, in place of the server's instructions"),
  maxSteps: parsedFlag("--max-steps <N>", `the most requests to the model (${DEFAULT_MAX_STEPS})`, parseSteps),
});

export default defineCommand({
  operands: { prompt: new Operand<string>("<PROMPT>", "the user's message, or - for stdin"), target: targetOperand() },
  flags: { ...MODEL_FLAGS, ...CHAT_FLAGS, ...SESSION_FLAGS },
  examples: [
    `ask "What is 2 + 3?" --model qwen3 --model-url http://localhost:11434/v1 ${EXAMPLE_URL}`,
    'ask "Add a note" --model NAME --model-api anthropic --allow-tool add_note -- node server.js',
  ],
  notes: [
    "The key comes from `MCP_LOUPE_MODEL_KEY`. Failing that, `OPENAI_API_KEY`, `ANTHROPIC_API_KEY`, `GEMINI_API_KEY` or `OPENROUTER_API_KEY` is read, each only for its vendor's own URL. The server never gets the key, and the TLS flags apply only to the server.",
    "In a terminal, a call waits for your approval unless `--allow-tool` names it. Without a terminal, only those tools and the ones marked read-only run.",
  ],
  json: "`{answer, calls, steps, usage, findings}`. A call has `tool`, `argumentsText` as the model wrote it, `arguments` as edited, `status`, and the server's `result` or `error`.",
  exit: {
    0: "the model answered, even if a tool reported an error",
    1: "the steps ran out, or the answer was empty or cut off",
    3: "the model or the server could not be used",
  },
  async run({ prompt, target }, flags) {
    const model = resolveModel(flags);
    const text = prompt === "-" ? await readInput(prompt) : prompt;
    if (!text.trim()) throw usageError("The prompt is empty.", 'Write it as: mcp-loupe ask "What can you do?" …');
    const config = await resolveTarget(target, flags);
    keepKeyFrom(config, model);

    const interrupted = new AbortController();
    const options = {
      ...flags,
      asks: true,
      showsProgress: false,
      onInterrupt: (status: number) => interrupted.abort(status),
    };
    return withSession(config, options, async (session) => {
      const { server, findings } = await serverOf(session);
      const system = flags.system ?? session.state.getState().server?.instructions;
      const setup = { model, network: modelNetwork(), servers: [server], system, maxSteps: flags.maxSteps };
      const chat = new Chat(askModel, session.trace, () => setup);
      const offer = chat.offer();
      findings.push(...offer.findings);
      findings.forEach(announceFinding);

      const canAsk = Boolean(process.stdin.isTTY && process.stderr.isTTY);
      chat.setPolicy({ readOnly: !canAsk, tools: (flags.allowTool ?? []).map((name) => allowed(name, offer)) });
      reportChat(chat, flags.quiet);
      decideCalls(chat, canAsk, interrupted.signal);
      interrupted.signal.addEventListener("abort", () => chat.stop());
      const isLost = () => session.state.getState().status === "failed";
      session.state.subscribe(() => isLost() && queueMicrotask(() => chat.stop()));
      if (!interrupted.signal.aborted) await chat.send(text);

      const state = chat.state.getState();
      const lost = session.state.getState().failure?.finding;
      const closing = [...(state.status === "limit" ? [outOfSteps(state)] : []), ...(lost ? [lost] : [])];
      printFindings([...loggedFindings(session), ...closing]);
      if (!flags.quiet) noteActivity("usage", describeUsage(state));
      const answer = lastAnswer(state);
      if (flags.json) printJsonText(printJson(documentOf(state, findings, closing)));
      else if (answer) print(answer);

      const last = state.turns.at(-1);
      if (interrupted.signal.aborted) return Number(interrupted.signal.reason);
      const faults = callsOf(state.turns).flatMap((call) => (call.status === "failed" ? call.findings : []));
      if (faults.some((finding) => isUnreachable(session, finding))) return EXIT.unreachable;
      if (isLost() || (last?.role === "assistant" && last.end === "failed")) return EXIT.unreachable;
      return wayOn(state) ? EXIT.failed : exitCodeFor(findings);
    });
  },
});

async function serverOf(session: Session): Promise<{ server: ChatServer; findings: Finding[] }> {
  const { items, findings } = await listAll(session.client, "tools");
  const name = asString(session.state.getState().server?.info.name) ?? "The server";
  return { server: { id: "server", name, session, tools: items }, findings };
}

function allowed(name: string, { tools }: Offer): string {
  const refs = [...tools.values()].map(({ ref }) => ref);
  const ref = refs.find((one) => one.name === name);
  if (ref) return toolKey(ref);
  const names = clip(refs.map((one) => one.name).join(", "), 400) || "none";
  throw usageError(`--allow-tool names "${name}", which the model is not offered.`, `The tools are: ${names}`);
}

const outOfSteps = ({ steps }: ChatState) =>
  CHAT.finding("chat/step-limit", `The model had not finished after ${plural(steps, "step")}.`, "Raise --max-steps.");

/** Text that leads up to a call, or that broke off in a fault, is no answer. */
function lastAnswer({ turns }: ChatState): string | undefined {
  const last = turns.at(-1);
  if (last?.role !== "assistant" || last.calls.length > 0) return undefined;
  return last.end === "failed" || last.end === "stopped" ? undefined : textOfTurn(last);
}

const callDocument = (call: ToolCall): JsonObject => ({
  tool: nameOfCall(call),
  argumentsText: call.argumentsText,
  arguments: readArguments(call.editedText ?? call.argumentsText).value,
  status: call.status,
  ...call.answer,
});

function documentOf(state: ChatState, opening: Finding[], closing: Finding[]): JsonObject {
  const during = state.turns.flatMap((turn) => (turn.role === "assistant" ? findingsOfTurn(turn) : []));
  return {
    answer: lastAnswer(state) ?? null,
    calls: callsOf(state.turns).map(callDocument),
    steps: state.steps,
    usage: state.usage,
    findings: [...opening, ...during, ...closing].map(({ id, severity, message, fix, evidence, source, link }) => ({
      id,
      severity,
      message,
      fix,
      evidence,
      source,
      link,
    })),
  };
}
