import { z } from "zod";

export const skyObject = z.object({
  name: z.string().describe("Common name."),
  kind: z.enum(["galaxy", "nebula", "cluster"]).describe("Kind of object."),
  constellation: z.string().describe("Constellation in which it lies."),
  magnitude: z.number().describe("Apparent magnitude; lower is brighter."),
  distance_light_years: z.number().describe("Approximate distance in light-years."),
  declination_degrees: z.number().describe("Degrees north of the celestial equator."),
});
type SkyObject = z.infer<typeof skyObject> & { note: string };

// prettier-ignore
const ROWS = [
  ["Pleiades", "cluster", "Taurus", 1.6, 444, 24.1, "Young blue stars passing through a cloud of dust."],
  ["Andromeda Galaxy", "galaxy", "Andromeda", 3.4, 2_500_000, 41.3, "The nearest large spiral, six full moons wide."],
  ["Beehive Cluster", "cluster", "Cancer", 3.7, 610, 19.7, "A loose swarm of about a thousand stars."],
  ["Orion Nebula", "nebula", "Orion", 4, 1344, -5.4, "A nursery of stars, lit by four of its newborn."],
  ["Triangulum Galaxy", "galaxy", "Triangulum", 5.7, 2_730_000, 30.7, "A faint, face-on spiral that needs a dark sky."],
  ["Dumbbell Nebula", "nebula", "Vulpecula", 7.4, 1360, 22.7, "Two lobes of gas shed by a dying star."],
  ["Tarantula Nebula", "nebula", "Dorado", 8, 160_000, -69.1, "A vast star-forming region in a neighbouring galaxy."],
  ["Whirlpool Galaxy", "galaxy", "Canes Venatici", 8.4, 27_000_000, 47.2, "A spiral tugged out of shape by a small companion."],
  ["Ring Nebula", "nebula", "Lyra", 8.8, 2570, 33, "A smoke ring around a white dwarf."],
] as const;

/** Brightest first. */
export const CATALOG: SkyObject[] = ROWS.map(
  ([name, kind, constellation, magnitude, distance_light_years, declination_degrees, note]) => ({
    name,
    kind,
    constellation,
    magnitude,
    distance_light_years,
    declination_degrees,
    note,
  }),
);

export const objectName = z
  .string()
  .min(1)
  .max(60)
  .default("Orion Nebula")
  .describe('Name from search_catalog, such as "Pleiades". Default: "Orion Nebula".');

export const slug = (name: string) => name.trim().toLowerCase().replaceAll(" ", "-");
export const objectUri = ({ name }: SkyObject) => `observatory://objects/${slug(name)}`;
export const findObject = (name: string) => CATALOG.find((each) => slug(each.name) === slug(name));

export const matching = (choices: readonly string[], typed = "") =>
  choices.filter((choice) => choice.toLowerCase().includes(typed.toLowerCase()));

/** The SDK turns what a tool throws into a tool error. */
export function requireObject(name: string): SkyObject {
  const found = findObject(name);
  if (found) return found;
  throw new Error(
    `No object named "${name}" is in the catalog. Use a name from search_catalog, such as "Orion Nebula".`,
  );
}

/** From latitude 38° north, nothing further south than this clears the horizon. */
const LOWEST_DECLINATION = -52;

export const rises = (object: SkyObject) => object.declination_degrees > LOWEST_DECLINATION;

export function requireTarget(name: string): SkyObject {
  const object = requireObject(name);
  if (rises(object)) return object;
  throw new Error(
    `${object.name} never rises here: its declination is ${object.declination_degrees}°, and the telescopes reach from ${LOWEST_DECLINATION}° to 90°. Choose a target further north, such as "Orion Nebula".`,
  );
}
