import type { RequirementId } from "../../../base/catalogue/requirements";
import type { Fault, Rule } from "../../../base/finding";
import { reserved } from "../../../base/spec/revisions";
import { briefJson } from "../../../json/print";
import { asArray, asNumber, asString, at, formatPath, isObject, type Json } from "../../../json/value";
import { validate } from "../../../schema/validate";
import { perConversation, subscriptionOf, type ServerMessage } from "../../../trace/conversation";
import type { ExtensionChecks } from "../../protocol/extension";

const ACTIVE = "notifications/events/active";
const MODES = new Set<Json>(["poll", "push", "webhook"]);

const knownIn = perConversation(() => ({
  payloadSchemas: new Map<Json | undefined, Json | undefined>(),
  /** Whether each kind of event last had a cursor. */
  hadCursor: new Map<Json | undefined, boolean>(),
  activeStreams: new Set<string | undefined>(),
}));

const answers = (method: string) => (message: ServerMessage) =>
  message.request?.method === method && message.result !== undefined;
const isList = answers("events/list");
const isPoll = answers("events/poll");
const isOnStream = ({ method = "" }: ServerMessage) =>
  /^notifications\/events\/(active|event|heartbeat|error|terminated)$/.test(method);
const streamOf = (message: ServerMessage) =>
  isOnStream(message) ? message.past.eventStreams.get(subscriptionOf(message)) : undefined;
/** The kind of event that the client asked for. */
const nameOf = (message: ServerMessage) => at(streamOf(message) ?? message.request?.params, "name");
const hasPosition = (message: ServerMessage) =>
  isPoll(message) || /^notifications\/events\/(active|event|heartbeat)$/.test(message.method ?? "");
const cursorOf = ({ params, result }: ServerMessage) => at(params ?? result, "cursor") ?? null;
const schemaOf = (message: ServerMessage) => knownIn(message.past).payloadSchemas.get(nameOf(message));

function eventsIn(message: ServerMessage): Json[] {
  if (message.method === "notifications/events/event") return [message.params ?? null];
  return isPoll(message) ? asArray(at(message.result, "events")) : [];
}

function firstFault(items: Json[], faultOf: (item: Json) => Fault): Fault {
  for (const item of items) {
    const fault = faultOf(item);
    if (fault) return fault;
  }
  return undefined;
}

/** Names the first member that fails its test. */
function wrongMember(item: Json, subject: string, tests: Record<string, (value: Json | undefined) => boolean>): Fault {
  const [key] = Object.entries(tests).find(([name, passes]) => !passes(at(item, name))) ?? [];
  return key !== undefined && `The ${key} of ${subject} is ${briefJson(at(item, key))}.`;
}

const isText = (value: Json | undefined) => typeof value === "string";

const rules: Rule<ServerMessage, RequirementId>[] = [
  {
    id: "events/descriptor",
    when: isList,
    fault: ({ result }) =>
      firstFault(asArray(at(result, "events")), (kind) =>
        wrongMember(kind, `the kind ${briefJson(at(kind, "name"))}`, {
          name: isText,
          delivery: (modes) => asArray(modes).length > 0 && asArray(modes).every((mode) => MODES.has(mode)),
          inputSchema: isObject,
          payloadSchema: isObject,
        }),
      ),
    fix: "Give each kind a name, an inputSchema, a payloadSchema and a delivery of poll, push or webhook.",
  },
  {
    id: "events/occurrence",
    when: (message) => isPoll(message) || eventsIn(message).length,
    fault: (message) =>
      (isPoll(message) && wrongMember(message.result ?? null, "a poll's result", { events: Array.isArray })) ||
      firstFault(eventsIn(message), (event) =>
        wrongMember(event, "an event", {
          eventId: isText,
          name: isText,
          timestamp: (time) => /^\d{4}-\d\d-\d\d/.test(asString(time) ?? ""),
          data: isObject,
        }),
      ),
    fix: "Send each event with an eventId, a name, a timestamp in ISO 8601 and an object as its data.",
  },
  {
    id: "events/payload",
    when: (message) => eventsIn(message).length > 0 && isObject(schemaOf(message)),
    fault: (message) =>
      firstFault(eventsIn(message), (event) => {
        const violations = validate(schemaOf(message) ?? {}, at(event, "data") ?? null, { formats: false });
        const broken = violations.find(({ unchecked }) => !unchecked);
        const place = broken && formatPath(["data", ...broken.path]);
        return broken && `An event of ${briefJson(nameOf(message))} breaks its schema. ${place}: ${broken.message}`;
      }),
    fix: "Change the data or the payloadSchema.",
  },
  {
    id: "events/cursor",
    when: hasPosition,
    fault: (message) =>
      cursorOf(message) !== null && !isText(cursorOf(message)) && `A cursor is ${briefJson(cursorOf(message))}.`,
    fix: "Send a string, or null if missed events cannot be sent again.",
  },
  {
    id: "events/cursor-comes-and-goes",
    when: (message) => hasPosition(message) && knownIn(message.past).hadCursor.has(nameOf(message)),
    fault: (message) =>
      knownIn(message.past).hadCursor.get(nameOf(message)) !== (cursorOf(message) !== null) &&
      `${briefJson(nameOf(message))} comes both with and without a cursor.`,
    fix: "Give a kind of event a cursor always, or never.",
  },
  {
    id: "events/from-now",
    // Without cursors every poll is from now, and one of them has to bring the events.
    when: (message) =>
      isPoll(message) && (at(message.request?.params, "cursor") ?? null) === null && cursorOf(message) !== null,
    fault: (message) => eventsIn(message).length > 0 && "A poll without a cursor brought events from before it.",
    fix: "Answer it with no events, and a cursor for the present.",
  },
  {
    id: "events/untagged",
    when: (message) => isOnStream(message) && message.past.isWhole,
    fault: (message) => !streamOf(message) && `${message.method} does not name a stream of the client's.`,
    fix: `Put the id of the events/stream request in _meta["${reserved("subscriptionId")}"].`,
  },
  {
    id: "events/unconfirmed",
    when: (message) => streamOf(message) && message.past.isWhole,
    fault(message) {
      if (message.method !== ACTIVE) {
        const isActive = knownIn(message.past).activeStreams.has(subscriptionOf(message));
        return !isActive && `${message.method} came before the stream was confirmed.`;
      }
      return wrongMember(message.params ?? null, ACTIVE, { heartbeatMs: (ms) => (asNumber(ms) ?? 0) > 0 });
    },
    fix: `Begin each stream with ${ACTIVE}, and name the heartbeatMs in it.`,
  },
];

function observe(message: ServerMessage) {
  const { payloadSchemas, hadCursor, activeStreams } = knownIn(message.past);
  if (message.method === ACTIVE) activeStreams.add(subscriptionOf(message));
  // What was listed may no longer hold.
  if (message.method === "notifications/events/list_changed") payloadSchemas.clear();
  if (hasPosition(message) && nameOf(message) !== undefined) hadCursor.set(nameOf(message), cursorOf(message) !== null);
  for (const kind of isList(message) ? asArray(at(message.result, "events")) : [])
    payloadSchemas.set(at(kind, "name"), at(kind, "payloadSchema"));
}

export const EVENT_CHECKS: ExtensionChecks = { rules, observe };
