import fc from "fast-check";
import { expect, test } from "vitest";
import { Trace } from "../../../trace/trace";
import { recordedList } from "../../protocol/recorded";
import { modesOf } from "./display-modes";
import { dataRead, describeOffer, fileNameOf, readOffers } from "./downloads";
import { partialArguments } from "./partial-input";
import { frameSourceOf, sandboxFault } from "./sandbox-address";

test("a view has the known modes that it declares, or else stays inline", () => {
  expect([undefined, [], ["modal"], ["pip", 7, "inline"], ["fullscreen"]].map(modesOf)).toEqual([
    ["inline"],
    ["inline"],
    ["inline"],
    ["inline", "pip"],
    ["fullscreen"],
  ]);
});

test("a download's name has no folder and nothing hidden", () => {
  const uris = ["file:///a/b%20c.csv?v=1", "..\\..\\.profile", "x/photo\u202egnp.exe", "file:///..", "%"];
  expect(uris.map(fileNameOf)).toEqual(["b c.csv", "profile", "photo_gnp.exe", "download", "%"]);
});

test("only a link to the web is opened, and a bad download says why", () => {
  const links = ["https://example.com/a.pdf", "javascript:alert(1)"].map((uri) => ({ type: "resource_link", uri }));
  expect(readOffers(links).map(({ link }) => link)).toEqual(["https://example.com/a.pdf", undefined]);
  expect(readOffers([{ resource: { uri: "a.txt", text: "é" } }]).map(describeOffer)).toEqual(["a.txt (2 B)"]);
  expect(() => readOffers([{ resource: { uri: "a", blob: "%" } }])).toThrow("neither text nor base64");
  expect(() => readOffers([])).toThrow("no file");
  expect(() => readOffers(Array(11).fill(links[0]))).toThrow("11 files");
  expect(() => dataRead("a", { error: { code: -32002, message: "Gone" } })).toThrow("Gone");
});

test("each start of a call's arguments gives an object, and the whole gives them all", () => {
  expect(partialArguments('{"a":[1,{"b":"op')).toEqual({ a: [1, { b: "op" }] });
  expect(["", "[1", '"a'].map(partialArguments)).toEqual([undefined, undefined, undefined]);
  const values = fc.oneof(fc.string(), fc.integer(), fc.array(fc.boolean()));
  const inputs = fc.dictionary(fc.stringMatching(/^[a-z]{1,5}$/), values);
  fc.assert(
    fc.property(inputs, fc.nat(), (input, cut) => {
      const text = JSON.stringify(input);
      expect(Object.keys(input)).toEqual(
        expect.arrayContaining(Object.keys(partialArguments(text.slice(0, 1 + (cut % text.length))))),
      );
      expect(partialArguments(text)).toEqual({ ...input });
    }),
    { seed: 1 },
  );
});

test("a sandbox's address is a whole URL on another host, and adds only its origins to a policy", () => {
  const page = "https://tools.example/loupe/";
  for (const address of [
    "app-sandbox.html",
    "https://TOOLS.example/s.html",
    "https://tools.example:8443/s.html",
    "https://a.example; script-src */s.html",
    "https://a.*.example/s.html",
    "data:text/html,a",
  ])
    expect(sandboxFault(address, page)).toMatch(/^must be/);
  const good = ["https://views.example/s.html", "http://app-*.localhost:81/a/s.html"];
  expect(good.map((address) => sandboxFault(address, page))).toEqual([undefined, undefined]);
  expect(good.map(frameSourceOf)).toEqual(["https://views.example", "http://*.localhost:81"]);
});

test("a view's tools are not taken for the server's", () => {
  const trace = new Trace();
  for (const [name, where] of [
    ["server", {}],
    ["view", { channel: "app", connection: "view 1" }],
  ]) {
    const frame = (dir, message) =>
      trace.append({ type: "frame", dir, text: JSON.stringify({ jsonrpc: "2.0", id: 1, ...message }), ...where });
    frame("out", { method: "tools/list" });
    frame("in", { result: { tools: [{ name }] } });
  }
  expect(recordedList(trace, "tools").items).toEqual([{ name: "server" }]);
});
