/** The library's exports, read from its declarations so that types count too. */
import ts from "typescript";
import type { Fact } from "./facts.js";

/** What the commands print. All their keys count, also those that only some flights give. */
const SUMMARY = /(Summary|Findings)$/;
const HIDDEN = ts.ModifierFlags.Private | ts.ModifierFlags.Protected;

export function* libraryFacts(declarations: string, values: object): Iterable<Fact> {
  for (const [name, value] of Object.entries(values)) yield `export ${name}: ${typeof value}`;

  const options = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023 };
  const program = ts.createProgram([declarations], {
    ...options,
    types: [],
    lib: ["lib.es2023.d.ts"],
  });
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(declarations)!)!;

  const membersOf = (type: ts.Type): ts.Symbol[] =>
    type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)
      ? type.getProperties().filter(({ declarations = [] }) => declarations.every(isOwnAndPublic))
      : [];
  const isOwnAndPublic = (declaration: ts.Declaration): boolean =>
    !program.isSourceFileDefaultLibrary(declaration.getSourceFile()) &&
    !(ts.getCombinedModifierFlags(declaration) & HIDDEN);

  function* keysOf(type: ts.Type, path: string): Iterable<Fact> {
    if (type.isUnion()) {
      for (const member of type.types) yield* keysOf(member, path);
    } else if (checker.isArrayLikeType(type) && type.flags & ts.TypeFlags.Object) {
      yield* keysOf(type.getNumberIndexType()!, `${path}[]`);
    } else if (type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) {
      yield `${path}: object`;
      for (const key of membersOf(type))
        yield* keysOf(checker.getTypeOfSymbol(key), `${path}.${key.name}`);
    } else if (!(type.flags & (ts.TypeFlags.Undefined | ts.TypeFlags.Null))) {
      yield `${path}: ${checker.typeToString(type)}`;
    }
  }

  for (const exported of checker.getExportsOfModule(module)) {
    const { name, flags } = exported;
    const symbol = flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    if (symbol.flags & ts.SymbolFlags.Value) {
      for (const key of membersOf(checker.getTypeOfSymbol(symbol)))
        yield `export ${name}.${key.name}`;
    }
    if (symbol.flags & ts.SymbolFlags.Type) {
      const type = checker.getDeclaredTypeOfSymbol(symbol);
      yield `type ${name}`;
      for (const key of membersOf(type)) yield `type ${name}.${key.name}`;
      if (SUMMARY.test(name)) yield* keysOf(type, `summary ${name}`);
    }
  }
}
