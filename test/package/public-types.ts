/** The fields of the package's types, as the compiler sees them. */
import ts from 'typescript';

/** `entries` export the public types. `unexported` names, by file, types of JSON that only a command prints. */
export function publicTypes(entries, unexported) {
  const options = { strict: true, module: ts.ModuleKind.NodeNext, lib: ['lib.es2023.d.ts'], types: [] };
  const host = ts.createCompilerHost(options);
  // No public type comes from a dependency, and reading theirs would take most of the time.
  host.fileExists = (file) => !file.includes('node_modules') && ts.sys.fileExists(file);
  const program = ts.createProgram([...entries, ...Object.keys(unexported)], options, host);
  const checker = program.getTypeChecker();
  const exportsOf = (file) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  const symbols = [
    ...entries.flatMap(exportsOf),
    ...Object.entries(unexported).flatMap(([file, name]) => exportsOf(file).filter((symbol) => symbol.name === name)),
  ].map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol));
  const named = new Map(
    symbols
      .filter(({ flags }) => flags & ts.SymbolFlags.Type)
      .map((symbol) => [checker.getDeclaredTypeOfSymbol(symbol), symbol.name]),
  );
  const isPublic = ({ declarations: [first] = [] }) =>
    !first ||
    (!first.getSourceFile().isDeclarationFile && !(ts.getCombinedModifierFlags(first) & ts.ModifierFlags.Private));

  /** Dotted paths, which end in `=value` for a choice and in `:Name` at another public type. */
  function pathsOf(type, path, isRoot = false) {
    if (!isRoot && named.has(type)) return [`${path}:${named.get(type)}`];
    if (type.isLiteral()) return [`${path}=${type.value}`];
    if (type.isUnion()) return type.types.flatMap((form) => pathsOf(form, path));
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return path ? [path] : [];
    const items = checker.getIndexInfosOfType(type).flatMap((index) => pathsOf(index.type, path));
    const fields = (checker.isArrayLikeType(type) ? [] : type.getProperties().filter(isPublic)).flatMap((field) =>
      pathsOf(checker.getTypeOfSymbol(field), path ? `${path}.${field.name}` : field.name),
    );
    return items.length + fields.length > 0 || !path ? [...items, ...fields] : [path];
  }
  // An option or a field that may be left out gives its bare path beside its choices.
  const withoutBare = (paths) =>
    paths.filter((path) => !paths.some((other) => other.startsWith(path) && /^[.:=]/.test(other.slice(path.length))));
  return Object.fromEntries([...named].map(([type, name]) => [name, withoutBare(pathsOf(type, '', true))]));
}
