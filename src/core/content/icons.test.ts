import fc from "fast-check";
import { expect, test } from "vitest";
import { chooseIcon, imageOf } from "./icons";

const SVG = '<svg xmlns="http://www.w3.org/2000/svg"><text>é 100%</text></svg>';
const choose = (src) => chooseIcon({ icons: [{ src }] }, "light");
const shown = (src) => imageOf(choose(src).bytes);

test.each([
  `data:image/svg+xml,${SVG}`,
  `data:image/svg+xml,${SVG.replace("<", "%3C")}`,
  `data:image/svg+xml;utf8,${encodeURIComponent(SVG)}`,
  `DATA:text/html;base64,${Buffer.from(SVG).toString("base64")}`,
])("%s is shown as the image that its bytes are", (src) => {
  expect(shown(src)).toEqual({ src: `data:image/svg+xml;base64,${Buffer.from(SVG).toString("base64")}` });
});

test.each([
  "javascript:alert(1)",
  "file:///a.png",
  "http://example.com/a.png",
  "https://a:b@example.com/",
  "/a.png",
  5,
])("%s is refused", (src) => expect(choose(src).kind).toBe("refused"));

test("what is no image, or is too large, is not shown", () => {
  expect(shown("data:image/png,<html>").why).toContain("not a PNG");
  expect(shown(`data:image/svg+xml,<svg>${" ".repeat(1e6)}`).why).toContain("larger than 1 MB");
});

test("the theme's icon is chosen, and of those one that needs no request", () => {
  const icons = [
    { src: "https://example.com/dark.png", theme: "dark" },
    { src: "https://example.com/light.png", theme: "light" },
    { src: "data:,a", theme: "light" },
  ];
  expect(chooseIcon({ icons }, "light").kind).toBe("inline");
  expect(chooseIcon({ icons }, "dark").url.pathname).toBe("/dark.png");
  expect(chooseIcon({ icons: icons.slice(0, 1) }, "light").url.pathname).toBe("/dark.png");
});

test("no value of icons throws", () => {
  const icon = fc.oneof(fc.jsonValue(), fc.record({ src: fc.string().map((text) => `data:${text}`) }));
  fc.assert(
    fc.property(fc.array(icon), (icons) => (chooseIcon({ icons }, "dark") === undefined) === (icons.length === 0)),
  );
});
