import type { McpUiStyles } from "@modelcontextprotocol/ext-apps/app-bridge";

/** Each of the specification's colours, by its name in our theme. */
const STATUSES = { info: "accent", danger: "bad", success: "ok", warning: "warn" };
const COLORS = {
  background: {
    primary: "surface",
    secondary: "panel",
    tertiary: "hover",
    inverse: "ink",
    disabled: "panel",
    info: "selected",
    danger: "bad-soft",
    success: "ok-soft",
    warning: "warn-soft",
  },
  text: {
    primary: "ink",
    secondary: "muted",
    tertiary: "muted",
    inverse: "surface",
    ghost: "muted",
    disabled: "edge",
    ...STATUSES,
  },
  border: { primary: "edge", secondary: "line", tertiary: "line", inverse: "ink", disabled: "line", ...STATUSES },
  ring: { primary: "accent", secondary: "edge", inverse: "surface", ...STATUSES },
};

/** In pixels. They are a chat's usual sizes, which views are designed for, and not our dense ones. */
const SIZES = {
  text: { xs: 12, sm: 14, md: 16, lg: 18 },
  heading: { xs: 12, sm: 14, md: 16, lg: 20, xl: 24, "2xl": 28, "3xl": 36 },
};
const RADII = { xs: 2, sm: 4, md: 6, lg: 8, xl: 12, full: 9999 };
const WEIGHTS = { normal: 400, medium: 500, semibold: 600, bold: 700 };

const FIXED = {
  "--color-background-ghost": "transparent",
  "--color-border-ghost": "transparent",
  "--border-width-regular": "1px",
  "--shadow-hairline": "0 0 0 1px rgb(0 0 0 / 0.08)",
  "--shadow-sm": "0 1px 2px rgb(0 0 0 / 0.1)",
  "--shadow-md": "0 3px 8px rgb(0 0 0 / 0.12)",
  "--shadow-lg": "0 8px 24px rgb(0 0 0 / 0.16)",
};

/** The theme as it is drawn at this element. Colours are resolved, since a view may not set `color-scheme`. */
export function styleVariables(element: HTMLElement): McpUiStyles {
  const variables: Record<string, string> = { ...FIXED };
  const probe = element.appendChild(document.createElement("span"));
  const drawn = getComputedStyle(probe);
  for (const [use, colors] of Object.entries(COLORS))
    for (const [name, ours] of Object.entries(colors)) {
      probe.style.color = `var(--color-${ours})`;
      variables[`--color-${use}-${name}`] = drawn.color;
    }
  for (const font of ["--font-sans", "--font-mono"]) {
    probe.style.fontFamily = `var(${font})`;
    variables[font] = drawn.fontFamily;
  }
  probe.remove();
  for (const [use, sizes] of Object.entries(SIZES))
    for (const [name, size] of Object.entries(sizes)) {
      variables[`--font-${use}-${name}-size`] = `${size}px`;
      variables[`--font-${use}-${name}-line-height`] = use === "text" ? "1.5" : "1.25";
    }
  for (const [name, radius] of Object.entries(RADII)) variables[`--border-radius-${name}`] = `${radius}px`;
  for (const [name, weight] of Object.entries(WEIGHTS)) variables[`--font-weight-${name}`] = String(weight);
  return variables as McpUiStyles;
}
