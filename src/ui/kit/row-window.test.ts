import fc from "fast-check";
import { expect, test } from "vitest";
import { rowWindow } from "./row-window";

const lists = fc.record({
  count: fc.oneof(fc.integer({ min: 1, max: 100 }), fc.integer({ min: 1, max: 4_000_000 })),
  rowHeight: fc.constantFrom(24, 30, 46),
  header: fc.constantFrom(0, 24),
});
const viewports = fc.record({ scrollTop: fc.nat(15_000_000), height: fc.integer({ min: 100, max: 2000 }) });

test("any row of any list can be scrolled wholly into view, in a box that every browser can lay out", () => {
  fc.assert(
    fc.property(lists, viewports, fc.nat(), (list, viewport, pick) => {
      for (const index of [0, pick % list.count, list.count - 1]) {
        const scrollTop = rowWindow(list, viewport).scrollTopFor(index);
        const { drawn, totalHeight } = rowWindow(list, { ...viewport, scrollTop });
        const onScreen = drawn.find((row) => row.index === index).top - scrollTop;
        expect(totalHeight).toBeLessThan(17_000_000);
        expect(onScreen).toBeGreaterThanOrEqual(list.header);
        expect(onScreen + list.rowHeight).toBeLessThanOrEqual(viewport.height);
        expect(drawn.length).toBeLessThan(viewport.height / list.rowHeight + 19);
      }
    }),
  );
});

test("a row that is in view is not scrolled to, and a hidden or empty box draws nothing", () => {
  const list = { count: 100, rowHeight: 10 };
  expect(rowWindow(list, { scrollTop: 205, height: 100 })).toMatchObject({ first: 20, last: 30 });
  expect(rowWindow(list, { scrollTop: 205, height: 100 }).scrollTopFor(25)).toBe(205);
  expect(rowWindow({ ...list, header: 10 }, { scrollTop: 0, height: 0 })).toMatchObject({
    first: 0,
    last: -1,
    drawn: [],
  });
  expect(rowWindow({ ...list, count: 0 }, { scrollTop: 500, height: 100 }).drawn).toEqual([]);
});
