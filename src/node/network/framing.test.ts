import fc from "fast-check";
import { expect, test } from "vitest";
import { createFrameReader, encodeFrame } from "./framing";

function read(bytes, cuts = []) {
  const seen = [];
  const reader = createFrameReader({
    frame: (text) => seen.push(["frame", text]),
    noise: (text) => seen.push(["noise", text]),
  });
  const places = [0, ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  places.slice(1).forEach((end, index) => reader.push(bytes.subarray(places[index], end)));
  reader.end();
  return seen;
}

test("frames in both framings and noise come out whole, however the bytes are cut", () => {
  const message = fc.string({ unit: "binary" }).map((result) => JSON.stringify({ jsonrpc: "2.0", result }));
  const item = fc.oneof(
    fc
      .tuple(message, fc.constantFrom("line", "content-length"))
      .map(([text, framing]) => [["frame", text], encodeFrame(text, framing)]),
    fc
      .constantFrom("> start", "[INFO] é", '{"level":"info","msg":"up"}')
      .map((text) => [["noise", text], `${text}\r\n`]),
  );
  fc.assert(
    fc.property(fc.array(item), fc.array(fc.nat()), (items, cuts) => {
      expect(read(Buffer.from(items.map(([, bytes]) => bytes).join("")), cuts)).toEqual(
        items.map(([expected]) => expected),
      );
    }),
  );
});

test("any bytes read the same however they are cut", () => {
  const piece = fc.oneof(
    fc.constantFrom("Content-Length: 3", "Content-Length: 0", "Content-Type: x", "\r\n", "\n", '{"id":'),
    fc.string(),
  );
  fc.assert(
    fc.property(fc.array(piece), fc.array(fc.nat()), (pieces, cuts) => {
      const bytes = Buffer.from(pieces.join(""));
      expect(read(bytes, cuts)).toEqual(read(bytes));
    }),
  );
});

test("a frame past the limit is refused before it is held", () => {
  expect(() => read(Buffer.from("Content-Length: 99999999999\r\n\r\n"))).toThrow("larger than 64.0 MB");
  expect(() => read(Buffer.alloc(65e6, "x"))).toThrow("larger than 64.0 MB");
});
