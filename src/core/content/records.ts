import { at, isObject, type Json, type JsonPath } from "../json/value";
import { keysOf } from "./outline";

export type Records = {
  path: JsonPath;
  rows: Json[];
  /** Whether one page of a table shows the whole value, with nothing cut short. */
  complete: boolean;
};

const SAMPLE = 50;
export const PAGE_ROWS = 50;
export const CELL_LENGTH = 200;
export const MAX_COLUMNS = 40;

/** The value itself if it is a list of like objects, or else the longest such list one or two keys down. */
export function findRecords(value: Json | undefined, path: JsonPath = []): Records | undefined {
  if (Array.isArray(value)) {
    return areRecords(value) ? { path, rows: value, complete: path.length === 0 && fitsTable(value) } : undefined;
  }
  if (!isObject(value) || path.length === 2) return undefined;
  const keys = keysOf(value).slice(0, SAMPLE);
  const found = keys.flatMap((key) => findRecords(at(value, key), [...path, key]) ?? []);
  return found.sort((a, b) => b.rows.length - a.rows.length)[0];
}

function areRecords(items: Json[]): boolean {
  const sample = items.slice(0, SAMPLE);
  if (sample.length < 2 || !sample.every(isObject)) return false;
  const cells = sample.reduce((count, row) => count + keysOf(row).length, 0);
  if (cells === 0 || cells > MAX_COLUMNS * sample.length) return false;
  const columns = columnsOf(sample).length;
  return columns <= MAX_COLUMNS && cells > (columns * sample.length) / 2;
}

const fitsCell = (cell: Json | undefined) =>
  !Array.isArray(cell) && !isObject(cell) && String(cell).length <= CELL_LENGTH;

const fitsTable = (rows: Json[]) =>
  rows.length <= PAGE_ROWS && rows.every((row) => isObject(row) && Object.values(row).every(fitsCell));

/** Every key of these rows, in the order first seen. */
export const columnsOf = (rows: Json[]): string[] => [...new Set(rows.filter(isObject).flatMap(keysOf))];
