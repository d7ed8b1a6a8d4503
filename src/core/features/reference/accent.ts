import names from "color-name";

type Rgb = number[];

/** The accent as each theme shows it. */
export type Accent = { light: string; dark: string };

/** Against the plain page, with room for the tinted backgrounds that the accent also stands on. */
const CONTRAST = 5.6;
const DARK_PAGE = [0x16, 0x18, 0x1d];
const WHITE = [255, 255, 255];

function luminance(colour: Rgb): number {
  const linear = colour.map((part) => (part <= 10 ? part / 3294.6 : ((part / 255 + 0.055) / 1.055) ** 2.4));
  return [0.2126, 0.7152, 0.0722].reduce((sum, weight, index) => sum + weight * (linear[index] ?? 0), 0.05);
}

function readableOn(page: Rgb, colour: Rgb, towards: number): string {
  for (let share = 0; ; share += 0.02) {
    const mixed = colour.map((part) => Math.round(part + (towards - part) * share));
    const ratio = luminance(mixed) / luminance(page);
    if (Math.max(ratio, 1 / ratio) >= CONTRAST)
      return `#${mixed.map((part) => part.toString(16).padStart(2, "0")).join("")}`;
  }
}

/** A hex colour or a CSS name, made only as much darker or lighter as text in it needs. */
export function parseAccent(text: string): Accent | undefined {
  const word = text.trim().toLowerCase();
  const hex = /^#?([\da-f]{6}|[\da-f]{3})$/.exec(word)?.[1];
  const colour = hex
    ? (hex.length === 3 ? hex.replace(/./g, "$&$&") : hex).match(/../g)?.map((pair) => parseInt(pair, 16))
    : new Map<string, Rgb>(Object.entries(names)).get(word);
  return colour && { light: readableOn(WHITE, colour, 0), dark: readableOn(DARK_PAGE, colour, 255) };
}
