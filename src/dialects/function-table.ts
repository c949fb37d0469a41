import { parseSignatures, type Signature } from "../types/signature.js";

export type FunctionKind = "scalar" | "aggregate" | "window";

/**
 * When a result is NULL. `never`. `strict`: exactly when an argument is. `propagating`: when an argument is, and for some
 * other arguments. `coalescing`: only when every argument is. `aggregating`: only over no rows, or over nothing but NULLs.
 * `nullable`: by design, whatever the arguments. `unknown`: we do not say.
 */
export type NullBehaviour = "never" | "strict" | "propagating" | "coalescing" | "aggregating" | "nullable" | "unknown";

/** What an argument must be, beyond its type. `src/analysis/types/demands.ts` says what each means. */
export type Demand = "constant" | "quantile" | "names" | "named" | "constant-with-names" | "group";

/** Values by function name. A key holds one name or several, with spaces between them. */
export type ByName<Value> = Readonly<Record<string, Value>>;

/** Signatures in the notation of `src/types/signature.ts`. `name/within` takes the WITHIN GROUP expressions as last arguments. */
export type Definitions = Partial<Record<FunctionKind, ByName<string>>>;

/** One layer of a dialect's functions; a later layer overrides earlier ones, name by name. Lists are names with spaces between. */
export interface FunctionLayer extends Definitions {
  readonly nulls?: Partial<Record<NullBehaviour, string>>;
  /** Aggregates whose result is the same when rows are repeated. */
  readonly duplicateSafe?: string;
  /** Functions that give several rows, or none, for one row. */
  readonly setReturning?: string;
  /** Functions that give a list when their second argument is a JSON path with a wildcard. */
  readonly wildcardPaths?: string;
  /** By the argument's position from 1, or `each`. */
  readonly demands?: ByName<Readonly<Partial<Record<number | "each", Demand>>>>;
  /** Overloads that users or extensions often add, so that a call of one is an error only where the warehouse shows that it lacks them. */
  readonly oftenAdded?: ByName<string>;
}

export interface BuiltIn {
  readonly name: string;
  readonly kind: FunctionKind;
  readonly signatures: readonly Signature[];
  /** Its signatures end with the WITHIN GROUP expressions. */
  readonly takesOrdering: boolean;
  readonly oftenAdded: readonly Signature[];
  readonly nulls: NullBehaviour;
  readonly duplicateSafe: boolean;
  readonly setReturning: boolean;
  readonly wildcardPaths: boolean;
  readonly demands: Readonly<Partial<Record<number | "each", Demand>>> | undefined;
}

const KINDS = ["scalar", "aggregate", "window"] as const;

function words(text: string | undefined): string[] {
  return text?.trim().split(/\s+/) ?? [];
}

function hasWord(list: string, word: string): boolean {
  for (let at = list.indexOf(word); at >= 0; at = list.indexOf(word, at + 1))
    if (list.charAt(at - 1) <= " " && list.charAt(at + word.length) <= " ") return true;
  return false;
}

/** Lists of names, each with what holds of them, in the order of the layers. */
type Entries<Value> = readonly (readonly [names: string, value: Value])[];

interface Facts {
  readonly nulls: Entries<NullBehaviour>;
  readonly demands: Entries<BuiltIn["demands"]>;
  readonly oftenAdded: Entries<string>;
}

function factsOf(layers: readonly FunctionLayer[]): Facts {
  return {
    nulls: layers.flatMap(({ nulls = {} }) =>
      Object.entries(nulls).map(([kind, names]) => [names, kind as NullBehaviour] as const),
    ),
    demands: layers.flatMap(({ demands = {} }) => Object.entries(demands)),
    oftenAdded: layers.flatMap(({ oftenAdded = {} }) => Object.entries(oftenAdded)),
  };
}

/** Built-in functions and operators. Names are indexed on first use, and each one's signatures read when it is first called. */
export class FunctionTable {
  private index: Map<string, { readonly kind: FunctionKind; readonly text: string }> | undefined;
  private facts: Facts | undefined;
  private readonly read = new Map<string, BuiltIn>();

  constructor(private readonly layers: readonly FunctionLayer[]) {}

  names(): string[] {
    return [...this.definitions().keys()];
  }

  kindOf(name: string): FunctionKind | undefined {
    const definitions = this.definitions();
    return (definitions.get(name) ?? definitions.get(`${name}/within`))?.kind;
  }

  get(name: string): BuiltIn | undefined {
    let builtIn = this.read.get(name);
    const definition = builtIn ? undefined : this.definitions().get(name);
    if (definition) this.read.set(name, (builtIn = this.describe(name, definition.kind, definition.text)));
    return builtIn;
  }

  private describe(key: string, kind: FunctionKind, text: string): BuiltIn {
    const name = key.replace(/\/within$/, "");
    const lists = (list: string | undefined): boolean => list !== undefined && hasWord(list, name);
    const { nulls: behaviours, demands, oftenAdded } = (this.facts ??= factsOf(this.layers));
    const latest = <Value>(entries: Entries<Value>): Value | undefined => entries.findLast((entry) => lists(entry[0]))?.[1];
    const added = latest(oftenAdded);
    return {
      name,
      kind,
      signatures: parseSignatures(text),
      takesOrdering: key !== name,
      oftenAdded: added ? parseSignatures(added) : [],
      nulls: latest(behaviours) ?? "unknown",
      duplicateSafe: this.layers.some((layer) => lists(layer.duplicateSafe)),
      setReturning: this.layers.some((layer) => lists(layer.setReturning)),
      wildcardPaths: this.layers.some((layer) => lists(layer.wildcardPaths)),
      demands: latest(demands),
    };
  }

  private definitions(): NonNullable<FunctionTable["index"]> {
    if (this.index) return this.index;
    const index: NonNullable<FunctionTable["index"]> = new Map();
    for (const layer of this.layers) {
      for (const kind of KINDS) {
        for (const [names, text] of Object.entries(layer[kind] ?? {})) {
          const definition = { kind, text };
          words(names).forEach((name) => index.set(name, definition));
        }
      }
    }
    return (this.index = index);
  }
}
