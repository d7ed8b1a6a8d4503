/** Long text is shown a page at a time. A page's bounds follow from its number, so nothing reads the whole text. */
export const PAGE = 4000;
const SLACK = 1000;

export const countPages = (text: string): number => Math.ceil(text.length / PAGE);

/** Where a page begins: at the start of a line if one is near, and never inside a surrogate pair or a CRLF. */
export function pageStart(text: string, page: number): number {
  const nominal = page * PAGE;
  if (page === 0 || nominal >= text.length) return Math.min(nominal, text.length);
  const newline = text.slice(nominal - SLACK, nominal).lastIndexOf("\n");
  if (newline !== -1) return nominal - SLACK + newline + 1;
  return /[\udc00-\udfff]|\n/.test(text.charAt(nominal)) ? nominal - 1 : nominal;
}

export const pageText = (text: string, page: number): string =>
  text.slice(pageStart(text, page), pageStart(text, page + 1));

export function pageAt(text: string, offset: number): number {
  const page = Math.floor(offset / PAGE);
  return offset >= pageStart(text, page + 1) ? page + 1 : page;
}
