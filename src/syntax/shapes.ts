// The grammar sees only terminals, so the same terminals always make the same tree, and dbt projects repeat them a great deal.
// On real projects three tokens in four are in a select item, and few items have a shape that has not been seen before.
import { EDGE, type Grammar, type Shape, type Syntax, token, type Token } from "./tree.js";

/** The select items that start with some terminals. A whole item is filed with the terminal before it and the one after it. */
interface Prefix {
  further: Map<string, Prefix> | undefined;
  shape: Shape | undefined;
}

const MOST_ITEM_NODES = 200;
const MOST_PREFIXES = 100_000;
const MOST_OUTLINE_CHARACTERS = 4_000_000;

const isStandIn = (node: Syntax): boolean => node.kind === "items";

/** Puts the tree of a shape on `stack`, with the tokens from `first` on as its leaves. Gives the index of the token after them. */
function grow(
  { types, childCounts }: Shape,
  tokens: readonly Token[],
  first: number,
  stack: Syntax[],
  amendSelect?: (children: Syntax[], next: Token) => Syntax[],
): number {
  let next = first;
  for (let at = 0; at < types.length; at++) {
    const type = types[at] ?? "";
    const count = childCounts[at] ?? 0;
    if (count === 0) {
      const leaf = tokens[next++] ?? EDGE;
      leaf.type = type;
      stack.push(leaf);
      continue;
    }
    let children = new Array<Syntax>(count);
    for (let index = count - 1; index >= 0; index--) children[index] = stack.pop() ?? EDGE;
    const { start } = children[0] ?? EDGE;
    const { end } = children[count - 1] ?? EDGE;
    if (amendSelect && type === "select_clause") children = amendSelect(children, tokens[next] ?? EDGE);
    stack.push({ kind: "branch", type, word: "", start, end, children });
  }
  return next;
}

/** Adds a tree to a shape, unless that grows too large. */
function trace(node: Syntax, types: string[], childCounts: number[], room: number): boolean {
  const count = node.kind === "branch" ? node.children.length : 0;
  if (room === 0 || types.length >= MOST_ITEM_NODES) return false;
  for (let at = 0; at < count; at++) if (!trace(node.children[at] ?? EDGE, types, childCounts, room - 1)) return false;
  types.push(node.type);
  childCounts.push(count);
  return true;
}

/** Gives the grammar's trees, and asks it only about what is new: an outline, in which one name stands in for each run of known items. */
export class TreeMaker {
  private items: Prefix = { further: undefined, shape: undefined };
  private prefixes = 0;
  private readonly outlines = new Map<string, Shape>();
  private outlineCharacters = 0;

  constructor(private readonly grammar: Grammar) {}

  /** The tree over classified tokens, or the index of the first that cannot stand where it does. */
  treeOf(tokens: readonly Token[]): Syntax | number {
    const outline = this.outlineOf(tokens);
    const tree = this.parse(outline);
    const holds = typeof tree === "number" ? !outline.some(isStandIn) : tree !== undefined;
    return (holds ? tree : this.parse(tokens)) ?? 0;
  }

  /** `undefined` if the grammar takes some stand-in for anything but a select item. */
  private parse(tokens: readonly Token[]): Syntax | number | undefined {
    let standIns = 0;
    const terminals = tokens.map(({ kind, type }) => {
      if (kind === "items") standIns++;
      return type;
    });
    const shape = this.shapeOf(tokens, terminals.join(" "));
    if (typeof shape === "number") return shape;
    const stack: Syntax[] = [];
    grow(shape, tokens, 0, stack, (children, next) => {
      const all: Syntax[] = [];
      for (let at = 0; at < children.length; at++) {
        const child = children[at] ?? EDGE;
        const only = child.type === "select_item" && child.children.length === 1 ? (child.children[0] ?? EDGE) : EDGE;
        if (isStandIn(only)) {
          standIns--;
          for (let index = 0; index < only.children.length; index++) all.push(only.children[index] ?? EDGE);
          continue;
        }
        if (child.type === "select_item") this.learn(children[at - 1] ?? EDGE, child, children[at + 1] ?? next);
        all.push(child);
      }
      return all;
    });
    if (standIns === 0) return stack[0];
    tokens.forEach((each, at) => (each.type = terminals[at] ?? ""));
    return undefined;
  }

  private shapeOf(tokens: readonly Token[], terminals: string): Shape | number {
    const known = this.outlines.get(terminals);
    if (known) return known;
    const shape = this.grammar(tokens);
    if (typeof shape === "number") return shape;
    if ((this.outlineCharacters += terminals.length) > MOST_OUTLINE_CHARACTERS) {
      this.outlines.clear();
      this.outlineCharacters = 0;
    } else this.outlines.set(terminals, shape);
    return shape;
  }

  private outlineOf(tokens: readonly Token[]): Token[] {
    const outline: Token[] = [];
    const outerLists: boolean[] = [];
    let inSelectList = false;
    for (let at = 0; at < tokens.length;) {
      const current = tokens[at++] ?? EDGE;
      const { type } = current;
      outline.push(current);
      if (type === "select" || (type === "," && inSelectList)) {
        inSelectList = true;
        at = this.standIn(tokens, at, outline);
      } else if (type === "(" || type === "[" || type === "{") {
        outerLists.push(inSelectList);
        inSelectList = false;
      } else if (type === ")" || type === "]" || type === "}") inSelectList = outerLists.pop() ?? false;
      else if (type === "from" || type === "order_by" || type === "|>") inSelectList = false;
    }
    return outline;
  }

  /** Adds one name to `outline` for the known items that start at `first`, if any do. Gives the index of the token after them. */
  private standIn(tokens: readonly Token[], first: number, outline: Token[]): number {
    let shape = this.itemAt(tokens, first);
    if (!shape) return first;
    const run: Syntax[] = [];
    let next = grow(shape, tokens, first, run);
    while (tokens[next]?.type === "," && (shape = this.itemAt(tokens, next + 1))) {
      run.push(tokens[next] ?? EDGE);
      next = grow(shape, tokens, next + 1, run);
    }
    const name = token("items", "", (tokens[first] ?? EDGE).start, (tokens[next - 1] ?? EDGE).end, run);
    name.type = "identifier";
    outline.push(name);
    return next;
  }

  private itemAt(tokens: readonly Token[], first: number): Shape | undefined {
    let prefix: Prefix | undefined = this.items;
    for (let at = first - 1; prefix && !prefix.shape && at < tokens.length; at++)
      prefix = prefix.further?.get((tokens[at] ?? EDGE).type);
    return prefix?.shape;
  }

  private learn(before: Syntax, item: Syntax, after: Syntax): void {
    if ((before.type !== "select" && before.type !== ",") || (after.type !== "," && after.type !== "from")) return;
    const types: string[] = [];
    const childCounts: number[] = [];
    if (!trace(item, types, childCounts, MOST_ITEM_NODES)) return;
    if (this.prefixes > MOST_PREFIXES) [this.items, this.prefixes] = [{ further: undefined, shape: undefined }, 0];
    let prefix = this.extend(this.items, before.type);
    for (let at = 0; at < types.length; at++) if (childCounts[at] === 0) prefix = this.extend(prefix, types[at] ?? "");
    this.extend(prefix, after.type).shape = { types, childCounts };
  }

  private extend(prefix: Prefix, terminal: string): Prefix {
    let longer = prefix.further?.get(terminal);
    if (!longer) {
      (prefix.further ??= new Map()).set(terminal, (longer = { further: undefined, shape: undefined }));
      this.prefixes++;
    }
    return longer;
  }
}
