import type { RequirementId } from "../../../base/catalogue/requirements";
import type { Rule } from "../../../base/finding";
import { EXTENSIONS } from "../../../client/extensions";
import { briefJson } from "../../../json/print";
import { asArray, asNumber, asObject, asString, at } from "../../../json/value";
import { reserved } from "../../../base/spec/revisions";
import { errorCodeOf, metaOf, subscriptionOf, type ServerMessage } from "../../../trace/conversation";
import { ASKS } from "./messages";

const CACHEABLE =
  /^(server\/discover|(tools|prompts|resources|resources\/templates|skills)\/list|resources\/read|skills\/get)$/;
/** The member of a listen filter that asks for each notification. */
const FILTERS = new Map([
  ["notifications/tools/list_changed", "toolsListChanged"],
  ["notifications/prompts/list_changed", "promptsListChanged"],
  ["notifications/resources/list_changed", "resourcesListChanged"],
  ["notifications/events/list_changed", "eventsListChanged"],
  ["notifications/tasks", "taskIds"],
  ["notifications/resources/updated", "resourceSubscriptions"],
]);

const isResult = ({ request, result }: ServerMessage) => request && result !== undefined;
const codeOf = (message: ServerMessage) => errorCodeOf(message) ?? 0;
const isExtensionError = (message: ServerMessage) =>
  EXTENSIONS.some(
    ({ methods, errorCodes }) =>
      errorCodes?.includes(codeOf(message)) && methods?.pattern.test(message.request?.method ?? ""),
  );
const needsInput = ({ request, result }: ServerMessage) => request && at(result, "resultType") === "input_required";
const isSubscribed = ({ method = "" }: ServerMessage) => FILTERS.has(method);
const listenerOf = (message: ServerMessage) =>
  isSubscribed(message) ? message.past.subscriptions.get(subscriptionOf(message)) : undefined;
const earlierScope = ({ request, past }: ServerMessage) =>
  past.cursorScopes.get(`${request?.method} ${asString(at(request?.params, "cursor"))}`);

/** What 2026-07-28 added. */
export const MODERN_RULES: Rule<ServerMessage, RequirementId>[] = [
  {
    id: "result/type",
    when: isResult,
    fault({ result, request, past }) {
      const type = at(result, "resultType");
      const extensions = asObject(at(metaOf(request?.params, "clientCapabilities"), "extensions")) ?? {};
      function mayBring(name: string) {
        if (typeof type !== "string") return false;
        const known = EXTENSIONS.find(({ id }) => id === name);
        // One that Loupe does not know may bring any type, if the server has it too.
        return known
          ? known.resultTypes?.includes(type)
          : !past.serverCapabilities || at(past.serverCapabilities, "extensions", name);
      }
      const isKnown = type === "complete" || type === "input_required" || Object.keys(extensions).some(mayBring);
      return !isKnown && `A result's resultType is ${briefJson(type)}.`;
    },
    fix: 'Put "resultType": "complete" in every ordinary result.',
  },
  {
    id: "result/server-info",
    when: isResult,
    fault: ({ result }) => !metaOf(result, "serverInfo") && "A result does not name the server.",
    fix: `Put the name and version in _meta["${reserved("serverInfo")}"], unless they are left out on purpose.`,
  },
  {
    id: "error/reserved-code",
    when: codeOf,
    fault: (message) =>
      (codeOf(message) === -32002 || (codeOf(message) <= -32023 && codeOf(message) >= -32099)) &&
      !isExtensionError(message) &&
      `The error code ${codeOf(message)} is reserved, and has no meaning in this revision.`,
    fix: "Use -32602 for a missing resource, and codes outside -32768 to -32000 for errors of your own.",
  },
  {
    id: "error/legacy-code",
    when: codeOf,
    fault: (message) =>
      codeOf(message) <= -32000 &&
      codeOf(message) >= -32019 &&
      codeOf(message) !== -32002 &&
      `The error code ${codeOf(message)} is in the legacy range.`,
    fix: "Use codes outside -32768 to -32000 for errors of your own.",
  },
  {
    id: "mrtr/server-request",
    fault: ({ kind, method }) => kind === "request" && `The server sent the request ${briefJson(method)}.`,
    fix: 'Return a result with "resultType": "input_required" in its place.',
  },
  {
    id: "mrtr/input-required",
    when: needsInput,
    fault({ request, result }) {
      if (!/^(tools\/call|prompts\/get|resources\/read)$/.test(request?.method ?? ""))
        return `${briefJson(request?.method)} cannot be answered with input_required.`;
      if ((at(result, "inputRequests") ?? at(result, "requestState")) === undefined)
        return "An input_required result has neither inputRequests nor requestState.";
      const undeclared = Object.values(asObject(at(result, "inputRequests")) ?? {})
        .map((input) => asString(at(input, "method")) ?? "")
        .find((method) => !at(metaOf(request?.params, "clientCapabilities"), ASKS.get(method) ?? ""));
      return (
        undeclared !== undefined && `The server asks for ${briefJson(undeclared)}, which the client did not declare.`
      );
    },
    fix: "Ask only in tools/call, prompts/get and resources/read, with requests or state, and only for what the client declared.",
  },
  {
    id: "caching/hints",
    when: (message) => isResult(message) && !needsInput(message) && CACHEABLE.test(message.request?.method ?? ""),
    fault({ request, result }) {
      const ttl = at(result, "ttlMs");
      const scope = at(result, "cacheScope");
      const isValid = (asNumber(ttl) ?? -1) >= 0 && (scope === "public" || scope === "private");
      return (
        !isValid &&
        `In the result of ${request?.method}, ttlMs is ${briefJson(ttl)} and cacheScope is ${briefJson(scope)}.`
      );
    },
    fix: 'Send a ttlMs of 0 or more, and a cacheScope of "public" or "private".',
  },
  {
    id: "caching/page-scope",
    when: (message) => isResult(message) && earlierScope(message),
    fault: (message) =>
      at(message.result, "cacheScope") !== earlierScope(message) &&
      `The pages of ${briefJson(message.request?.method)} differ in cacheScope.`,
    fix: "Give every page the scope of the first.",
  },
  {
    id: "subscriptions/untagged",
    when: (message) => isSubscribed(message) && message.past.isWhole,
    fault: (message) => !listenerOf(message) && `${message.method} does not name a subscription of the client's.`,
    fix: `Send it only to a subscriptions/listen request, with that request's id in _meta["${reserved("subscriptionId")}"].`,
  },
  {
    id: "subscriptions/unacknowledged",
    when: listenerOf,
    fault: (message) =>
      !listenerOf(message)?.isAcknowledged && `${message.method} came before the subscription was acknowledged.`,
    fix: "Send notifications/subscriptions/acknowledged first, with the subscription's id.",
  },
  {
    id: "subscriptions/unrequested",
    when: listenerOf,
    fault(message) {
      const wanted = at(listenerOf(message)?.filter, FILTERS.get(message.method ?? "") ?? "");
      return wanted !== true && asArray(wanted).length === 0 && `The subscription did not ask for ${message.method}.`;
    },
    fix: "Send only the types that its filter names.",
  },
  {
    id: "http/unrelated-notification",
    when: ({ kind, opener }) => kind === "notification" && opener && opener.method !== "subscriptions/listen",
    fault: (message) =>
      isSubscribed(message) && `${message.method} came on the stream of ${briefJson(message.opener?.method)}.`,
    fix: "Send changes on a subscriptions/listen stream.",
  },
  {
    id: "logging/unrequested",
    when: ({ method, opener, past }) => method === "notifications/message" && (opener ?? past.isWhole),
    fault({ opener, past }) {
      if (opener?.method === "subscriptions/listen") return "A log message came on a subscription's stream.";
      const isAsked = opener ? metaOf(opener.params, "logLevel") : past.hasAskedForLogs;
      return !isAsked && "A log message came for a request that set no log level.";
    },
    fix: `Log only for a request with _meta["${reserved("logLevel")}"], on that request's stream.`,
  },
];
