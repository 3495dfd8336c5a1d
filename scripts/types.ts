/** Writes the declarations that the entries reach. The compiler by itself would also ship those of every inner module. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { posix } from 'node:path';

const ENTRIES = ['index', 'browser'];
const LOCAL_IMPORT = /(?:from |import\()['"](\.[^'"]*)\.js['"]/g;

export function writeTypes(): void {
  const ts = createRequire(import.meta.url)('typescript') as typeof import('typescript');
  const { compilerOptions } = ts.readConfigFile('tsconfig.json', ts.sys.readFile).config;
  const changes = { noEmit: false, noCheck: true, incremental: false, emitDeclarationOnly: true };
  const { options } = ts.convertCompilerOptionsFromJson({ ...compilerOptions, ...changes }, '.');
  const host = { ...ts.createCompilerHost(options), jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
  const sourceOf = (name: string): string => `src/${name}.ts`;
  const program = ts.createProgram(ENTRIES.map(sourceOf), options, host);
  const reached = new Set(ENTRIES);
  for (const name of reached) {
    const { emitSkipped, diagnostics } = program.emit(program.getSourceFile(sourceOf(name)), (_file, text) => {
      mkdirSync(posix.dirname(`dist/types/${name}`), { recursive: true });
      writeFileSync(`dist/types/${name}.d.ts`, text);
      for (const [, path] of text.matchAll(LOCAL_IMPORT)) reached.add(posix.join(posix.dirname(name), path));
    });
    if (emitSkipped) throw new Error(ts.formatDiagnostics(diagnostics, host));
  }
}
