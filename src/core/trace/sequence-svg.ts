import { formatCount, formatDuration } from "../base/format";
import { markupLine } from "../base/text";
import type { KnownSecrets } from "../secrets";
import { endsOf, labelOf, lanesOf, showsFailure, timeOf, type SequenceArrow } from "./sequence";

/** More would be past reading, and past what a browser's canvas holds. */
export const MAX_PICTURE_ARROWS = 300;

const STEP = 32;
const TOP = 52;
const LEFT = 150;
const RIGHT = 64;
const CHARACTER = 7.3;
// Fixed, since the picture is shown on other people's pages.
const COLOURS = { ink: "#1a1d24", muted: "#5a6272", line: "#9ba3b3", soft: "#eceef2", sent: "#3552d4", bad: "#bb2230" };

const widthOf = (label: string) => label.replace(/[\u1100-\uffff]/g, "xx").length * CHARACTER;

const text = (x: number, y: number, words: string, colour: string, anchor = "middle") =>
  `<text x="${x}" y="${y}" fill="${colour}" text-anchor="${anchor}">${markupLine(words)}</text>`;

const box = (middle: number, y: number, width: number, height: number, colour: string) =>
  `<rect x="${middle - width / 2}" y="${y}" width="${width}" height="${height}" rx="4" fill="${colour}"/>`;

export type Picture = { svg: string; width: number; height: number };

/** A diagram that stands alone: no script, no link, no font to fetch. */
export function toSvg(all: readonly SequenceArrow[], known?: KnownSecrets): Picture {
  const steps = all.slice(0, MAX_PICTURE_ARROWS).map((step, index) => {
    // An answer names its request when other arrows lie between them.
    const request = all.findIndex(({ exchange }) => exchange === step.exchange);
    return { ...step, label: labelOf(step, known) + (index - request > 1 ? ` (answers ${request + 1})` : "") };
  });
  const lanes = lanesOf(steps);
  const gap = Math.ceil(Math.max(320, ...steps.map(({ label }) => widthOf(label) + 48)));
  const xOf = (lane: string) => LEFT + lanes.indexOf(lane) * gap;
  const width = LEFT + (lanes.length - 1) * gap + RIGHT;
  const middle = (LEFT + width - RIGHT) / 2;
  const bottom = TOP + steps.length * STEP + 8;
  const leftOut = all.length - steps.length;
  const height = bottom + (leftOut > 0 ? 40 : 12);
  const start = steps[0]?.exchange.start ?? 0;

  function draw(step: (typeof steps)[number], y: number): string[] {
    const ends = endsOf(step);
    const failed = showsFailure(step);
    const label = (x: number, baseline: number) => text(x, baseline, step.label, failed ? COLOURS.bad : COLOURS.ink);
    if (!ends) return [box(middle, y - 18, widthOf(step.label) + 20, 22, COLOURS.soft), label(middle, y - 3)];
    const from = xOf(ends.from);
    const to = xOf(ends.to);
    const neck = to - Math.sign(to - from) * 10;
    const colour = failed ? COLOURS.bad : step.dir === "out" ? COLOURS.sent : COLOURS.ink;
    const dashes = step.isAnswer ? ' stroke-dasharray="6 4"' : "";
    return [
      `<path d="M${from} ${y}H${neck}" stroke="${colour}" stroke-width="1.5"${dashes}/>`,
      `<path d="M${to} ${y}L${neck} ${y - 5}v10z" fill="${colour}"/>`,
      label((from + to) / 2, y - 7),
    ];
  }

  const parts = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Menlo, Consolas, 'Liberation Mono', monospace" font-size="12">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...lanes.flatMap((lane) => [
      `<path d="M${xOf(lane)} 40V${bottom}" stroke="${COLOURS.line}" stroke-width="2"/>`,
      box(xOf(lane), 12, 96, 28, COLOURS.ink),
      text(xOf(lane), 30, lane, "#fff"),
    ]),
    ...steps.flatMap((step, index) => {
      const y = TOP + (index + 1) * STEP - 8;
      const time = timeOf(step);
      const since = time === undefined ? "" : `+${formatDuration(Math.max(0, time - start))}`;
      return [
        text(36, y + 2, String(index + 1), COLOURS.muted, "end"),
        text(LEFT - 16, y + 2, since, COLOURS.muted, "end"),
        ...draw(step, y),
      ];
    }),
    ...(leftOut > 0 ? [text(middle, bottom + 24, `${formatCount(leftOut)} more not drawn`, COLOURS.muted)] : []),
    "</svg>",
  ];
  return { svg: parts.join("\n"), width, height };
}
