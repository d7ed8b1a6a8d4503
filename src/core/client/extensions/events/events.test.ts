import { EventsError } from "@modelcontextprotocol/server/ext/events";
import { describe, expect, onTestFinished, test } from "vitest";
import { openStream, startMock } from "../../../../../e2e/servers/mock";
import { startModernServer } from "../../../../../e2e/servers/modern";
import { sdkEvents } from "../../../../../e2e/servers/modern-events";
import { open, rowsOf, started } from "../../../../../e2e/support/session";
import { V2026_07_28, Talk } from "../../../../../e2e/support/talk";
import { reserved } from "../../../base/spec/revisions";
import { checkTrace } from "../../../features/checks/report";
import { replayNetwork } from "../../../features/replay/network";
import { rerunnable } from "../../../features/replay/rerun";
import { listPages } from "../../protocol/lists";
import { REPLAY_ADDRESS } from "../../settings/address";
import { EVENT_LIST } from ".";
import { Feeds, itemOf, MAX_ENTRIES } from "./feeds";
import { pollEvents, streamEvents } from "./subscribe";

const until = (read) => expect.poll(read, { timeout: 20_000 });

function feedOf({ trace }, name = "tick") {
  const feeds = new Feeds(trace);
  feeds.catchUp();
  return feeds.byName.get(name);
}

/** Each event's number, and the kind of each other entry. */
const linesOf = (session, name) =>
  feedOf(session, name)?.entries.map((entry) => (entry.kind === "event" ? itemOf(entry).data.n : entry.kind));

function watch(how, session, more) {
  const stopping = new AbortController();
  onTestFinished(() => stopping.abort());
  const subscription = { name: "tick", arguments: {}, cursor: null, ...more };
  const ending = how(session.client, subscription, stopping.signal).catch(({ finding }) => finding);
  return { ending, stop: () => (stopping.abort(), ending) };
}

async function sdk() {
  const events = sdkEvents();
  const session = await open((await started(startModernServer({ extensions: [events.extension] }))).url);
  return { ...events, session };
}

describe.each([
  ["polling", pollEvents],
  ["a stream", streamEvents],
])("the SDK's events by %s", (_, how) => {
  test("are filtered, resume from their cursor, show a gap, break no rule and are replayed", async () => {
    const { session, emit } = await sdk();
    const { items } = await listPages(session.client, EVENT_LIST);
    expect(items.map(({ name }) => name)).toEqual(["tick", "flash"]);
    const filter = { arguments: { from: 2 } };
    const first = watch(how, session, filter);
    await until(() => feedOf(session)?.cursor).toBeTypeOf("string");
    await emit(3);
    await until(() => linesOf(session)).toEqual(["start", 2, 3]);
    await first.stop();

    const replayed = await open(REPLAY_ADDRESS, {}, replayNetwork(session.trace));
    const again = watch(how, replayed, filter);
    await until(() => linesOf(replayed)).toEqual(["start", 2, 3]);
    if (how === pollEvents) await until(() => rowsOf(replayed, "events/poll")[2]?.outcome).toBe("ok");
    expect(await again.stop()).toBeUndefined();
    expect((await rerunnable(session.trace)).map(({ exchange }) => exchange.method)).toEqual(["events/list"]);

    const events = () => linesOf(session).filter((line) => line !== "start");
    await emit(1);
    const second = watch(how, session, { ...filter, cursor: feedOf(session).cursor });
    await until(events).toEqual([2, 3, 4]);
    await second.stop();
    await emit(7);
    watch(how, session, { ...filter, cursor: feedOf(session).cursor });
    await until(events).toEqual([2, 3, 4, "gap", 7, 8, 9, 10, 11]);

    const { findings, outcomes } = await checkTrace(session.trace);
    expect(findings).toEqual([]);
    expect(outcomes).toContainEqual(expect.objectContaining({ id: "events/payload", status: "passed" }));
  }, 30_000);

  test("end with the server's refusal, whose code is no fault", async () => {
    const { session } = await sdk();
    const { id, message } = await watch(how, session, { name: "nothing" }).ending;
    expect([id, message]).toEqual(["events/refused", expect.stringContaining("-32023")]);
    expect((await checkTrace(session.trace)).findings).toEqual([]);
  });
});

test("stopping a stream ends the SDK's subscription, and the server may end one too", async () => {
  const { session, subscribers, tick } = await sdk();
  const first = watch(streamEvents, session);
  await until(() => subscribers.size).toBe(1);
  await first.stop();
  await until(() => subscribers.size).toBe(0);

  const second = watch(streamEvents, session);
  await until(() => feedOf(session).cursor).toBeTypeOf("string");
  await tick.terminate(new EventsError("forbidden", "No more"));
  expect(await second.ending).toMatchObject({ id: "events/terminated", message: expect.stringContaining("No more") });
  expect(linesOf(session).at(-1)).toBe("terminated");
});

async function mock(results, settings = {}) {
  const capabilities = { extensions: { [reserved("events")]: settings } };
  const server = await started(
    startMock({ results: { "server/discover": { supportedVersions: [V2026_07_28], capabilities }, ...results } }),
  );
  return { server, session: await open(server.url) };
}

test.each(["breaks", "falls silent"])("a stream that %s is opened anew from its cursor", async (fate) => {
  const { server, session } = await mock({
    "events/stream"({ res, id, params }) {
      const send = openStream(res);
      const tell = (name, more) =>
        send({
          method: `notifications/events/${name}`,
          params: { ...more, _meta: { [reserved("subscriptionId")]: id } },
        });
      tell("active", { cursor: params.cursor ?? "0", heartbeatMs: 10 });
      tell("event", { eventId: "a", data: { n: 1 }, cursor: "1" });
      if (params.cursor) send({ id, result: {} });
      else if (fate === "breaks") res.end();
    },
  });
  expect((await watch(streamEvents, session).ending).id).toBe("events/closed");
  expect(server.sent("events/stream").map(({ params }) => params.cursor)).toEqual([null, "1"]);
  expect(linesOf(session)).toEqual(["start", 1, "start", "repeat"]);
  const [{ findings }] = rowsOf(session, "events/stream");
  expect(findings.some(({ id }) => id === "events/silent")).toBe(fate !== "breaks");
});

test("a backlog is drained without waiting, unless its cursor stands still", async () => {
  const { server, session } = await mock({
    "events/poll": ({ params: { cursor } }) => ({
      events: [],
      cursor: String(Math.min(Number(cursor) + 1, 3)),
      hasMore: true,
      nextPollMs: 1e9,
    }),
  });
  const { stop } = watch(pollEvents, session);
  await until(() => rowsOf(session, "events/poll")[3]?.outcome).toBe("ok");
  await session.client.request("ping");
  await stop();
  expect(server.sent("events/poll").map(({ params }) => params.cursor)).toEqual([null, "1", "2", "3"]);
});

test("a server whose list may change is listened to", async () => {
  const { server } = await mock({}, { listChanged: true });
  await until(() => server.sent("subscriptions/listen")[0]?.params.notifications).toEqual({ eventsListChanged: true });
});

test("a feed counts a whole flood, and keeps its end", () => {
  const talk = new Talk(V2026_07_28);
  const events = Array.from({ length: 3 * MAX_ENTRIES }, (_, n) => ({ eventId: String(n), data: { n } }));
  talk.call("events/poll", { name: "tick" }, { events });
  const feed = feedOf(talk);
  expect(feed.events).toBe(events.length);
  expect(feed.entries.length).toBeLessThan(2 * MAX_ENTRIES);
  expect(itemOf(feed.entries.at(-1))).toEqual(events.at(-1));
});
