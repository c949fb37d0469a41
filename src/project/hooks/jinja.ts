import { wordsIn } from "../../words.js";
import type { Project } from "../project.js";

/** A script that we cannot follow: all we have is how far it may reach, and the words in it. */
export interface Opaque {
  /** `creates`: it may make relations. `alters`: it may also change the columns of those that exist. */
  readonly reach: "creates" | "alters";
  readonly words: ReadonlySet<string>;
}

const ALTERS = new RegExp(
  [
    String.raw`\balter\s+(\w+\s+)?(table|view)\b[^;]*?\b(add\s+(?!constraint|primary|foreign|unique|search|row\s+access)|rename\b|swap\b)`,
    String.raw`\b(drop|alter|change|modify|replace)\s+columns?\b`,
    String.raw`\b(create\s+or\s+replace|drop)\s+(\w+\s+){0,2}(table|view|schema)\b`,
    // SQL's CALL, not Jinja's.
    String.raw`(?<!\{%-?\s{0,20})\bcall\s+\S+\(|\bexecute\s+(immediate|procedure)\b|\bdo\s+\$`,
    String.raw`\b(drop_relation|rename_relation|alter_column_type|alter_relation_add_remove_columns)\b`,
  ].join("|"),
  "i",
);
const CREATES =
  /\bcreate\s+(\w+\s+){0,4}(table|view|schema|database|stream)\b|create_(table|view)_as|\b(attach|import|search_path|into)\b/i;

export function hasJinja(text: string): boolean {
  return /\{[{%#]/.test(text);
}

export function wordsOf(text: string): Set<string> {
  return new Set(wordsIn(text));
}

/** Judges Jinja that was not rendered by its text and that of every macro that it can reach. `undefined`: it reshapes nothing. */
export function judgeJinja(project: Project, template: string): Opaque | undefined {
  const texts = [template];
  const seen = new Set<string>();
  for (const text of texts) {
    // A name in quotes may be dispatched.
    for (const [, called, dispatched] of text.matchAll(/(\w+)\s*\(|['"](\w+)['"]/g)) {
      const name = called ?? dispatched ?? "";
      if (seen.has(name)) continue;
      seen.add(name);
      const names = [name, `default__${name}`, `${project.adapterType}__${name}`];
      for (const each of names) for (const macro of project.macros.get(each) ?? []) texts.push(macro.code);
    }
  }
  // The statements can also come from a setting.
  const dynamic = /^\s*\{\{-?\s*(env_)?var\(/.test(template);
  const reach =
    dynamic || texts.some((text) => ALTERS.test(text))
      ? "alters"
      : texts.some((text) => CREATES.test(text))
        ? "creates"
        : undefined;
  return reach && { reach, words: wordsOf(texts.join(" ")) };
}
