export function isAscii(text: string): boolean {
  return !/[^\0-\x7f]/.test(text);
}

/** The names and numbers in a text, in lower case. A pattern with Unicode's classes takes milliseconds to compile, so ASCII has its own. */
export function wordsIn(text: string): string[] {
  return text.toLowerCase().match(isAscii(text) ? /[\w$]+/g : /[\p{L}\p{N}_$]+/gu) ?? [];
}
