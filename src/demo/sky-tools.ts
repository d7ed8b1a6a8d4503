import type { McpServer } from "@modelcontextprotocol/server";
import { z } from "zod";
import { CATALOG, objectName, objectUri, requireObject, rises, skyObject } from "./catalog";
import { structuredResult, textResult } from "./results";
import { CONSTELLATIONS, drawStarChart } from "./star-chart";

const annotations = { readOnlyHint: true, openWorldHint: false };
const CLOUD_PERCENT = { tonight: [20, 5, 0, 10], tomorrow: [85, 60, 35, 15] };
const HOURS = ["21:00", "23:00", "01:00", "03:00"];

/** Tools that only look things up. */
export function registerSkyTools(server: McpServer): void {
  server.registerTool(
    "get_forecast",
    {
      title: "Sky forecast",
      description:
        "Gives the cloud cover through one night and the best hour to observe. Use it before scheduling an observation.",
      inputSchema: z.strictObject({
        night: z.enum(["tonight", "tomorrow"]).default("tonight").describe("Night to forecast. Default: tonight."),
      }),
      annotations,
    },
    ({ night }) => {
      const clouds = CLOUD_PERCENT[night];
      const least = Math.min(...clouds);
      const hours = clouds.map((cloud, index) => `${HOURS[index]}  ${cloud}% cloud`);
      const best = HOURS[clouds.indexOf(least)];
      return textResult(`The sky ${night} is clearest at ${best} local time.\n\n${hours.join("\n")}`);
    },
  );

  server.registerTool(
    "search_catalog",
    {
      title: "Search the catalog",
      description: "Lists deep-sky objects as records, brightest first. Use it to find a target for the other tools.",
      inputSchema: z.strictObject({
        kind: skyObject.shape.kind.optional().describe("Only objects of this kind. Default: all."),
        max_magnitude: z
          .number()
          .min(-2)
          .max(20)
          .optional()
          .meta({ description: "Faintest magnitude to include, such as 6.", examples: [6] }),
        limit: z.int().min(1).max(100).default(10).describe("Most records to return. Default: 10."),
      }),
      outputSchema: z.object({
        objects: z.array(skyObject).describe("The matches, brightest first."),
        total_count: z.int().min(0).describe("Number of matches before the limit."),
        truncated: z.boolean().describe("Whether the limit left any out."),
      }),
      annotations,
    },
    ({ kind, max_magnitude = Infinity, limit }) => {
      const found = CATALOG.filter((object) => (!kind || object.kind === kind) && object.magnitude <= max_magnitude);
      return structuredResult({
        objects: found.slice(0, limit).map((object) => skyObject.parse(object)),
        total_count: found.length,
        truncated: found.length > limit,
      });
    },
  );

  server.registerTool(
    "describe_object",
    {
      title: "Describe an object",
      description:
        "Returns a Markdown fact sheet on one object, with a link to its catalog record. Use it to learn about a target.",
      inputSchema: z.strictObject({ name: objectName }),
      annotations,
    },
    ({ name }) => {
      const object = requireObject(name);
      const text = `# ${object.name}

A **${object.kind}** in ${object.constellation}. ${object.note}

| Fact | Value |
| --- | --- |
| Magnitude | ${object.magnitude} |
| Distance | ${object.distance_light_years.toLocaleString("en")} light-years |
| Visible from here | ${rises(object) ? "Yes" : "No"} |
`;
      const link = { uri: objectUri(object), name: object.name, mimeType: "application/json" };
      return {
        content: [
          { type: "text", text },
          { type: "resource_link", ...link },
        ],
      };
    },
  );

  server.registerTool(
    "draw_star_chart",
    {
      title: "Draw a star chart",
      description: "Returns an SVG image of a constellation's brightest stars. Use it to find your way around the sky.",
      inputSchema: z.strictObject({
        constellation: z.enum(CONSTELLATIONS).default("Orion").describe("Constellation to draw. Default: Orion."),
        labels: z.boolean().default(true).describe("Whether to name the stars. Default: true."),
      }),
      annotations,
    },
    ({ constellation, labels }) => {
      const data = btoa(drawStarChart(constellation, labels));
      return { content: [{ type: "image", mimeType: "image/svg+xml", data }] };
    },
  );
}
